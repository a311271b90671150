#include "server/store/record.h"

#include "server/base/clock.h"

journal_record record_make(record_kind kind, const char *id, json_t *facts) {
    return (journal_record){.kind = kind, .id = label_from(id), .facts = facts, .body = {.limit = RECORD_MAX_BODY}};
}

void record_release(journal_record *record) {
    json_decref(record->facts);
    record->facts = NULL;
    dp_buffer_release(&record->body);
}

journal_record record_make_end(const char *plan, const char *reason) {
    return record_make(RECORD_END, plan, json_pack("{ss sI}", "reason", reason, "at", (json_int_t)clock_date_us()));
}

void record_warn(journal_record *record, const char *code, const char *detail) {
    if (!json_object_get(record->facts, "warnings")) {
        json_object_set_new(record->facts, "warnings", json_array());
    }
    json_array_append_new(json_object_get(record->facts, "warnings"),
                          json_pack("{ss so}", "code", code, "detail", json_string_nocheck(detail)));
}

bool record_is_whole(const journal_record *record) {
    return record->facts && record->body.status == DP_OK;
}

int64_t record_whole(const journal_record *record, const char *fact) {
    double value = json_number_value(json_object_get(record->facts, fact));
    return value > -0x1p62 && value < 0x1p62 ? (int64_t)value : 0;
}

const char *record_text(const journal_record *record, const char *fact) {
    return json_string_value(json_object_get(record->facts, fact));
}
