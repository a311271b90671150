/* What is read back from a broker or a disk: a record, and the trajectory or the footprint in it. */
#include "api/trajectory_json.h"
#include "server/backend/journal.h"
#include "server/store/space.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    journal_record record = journal_decode((const char *)bytes, size);
    record_whole(&record, "at");
    free(space_unpack(&record.body).delta);

    dp_error error;
    dp_trajectory trajectory = {0};
    json_t *json = dp_json_parse(record.body.data, record.body.length, DP_IO_ERROR, &error);
    if (dp_trajectory_read_json(dp_field_root(json, DP_IO_ERROR, &error), &trajectory)) {
        dp_buffer text = {.limit = RECORD_MAX_BODY};
        dp_trajectory_write_json(&text, &trajectory, 3);
        json_t *again = dp_json_parse(text.data, text.length, DP_IO_ERROR, &error);
        if (!again) {
            abort();
        }
        json_decref(again);
        dp_buffer_release(&text);
    }
    json_decref(json);
    dp_trajectory_release(&trajectory);
    record_release(&record);
    return 0;
}
