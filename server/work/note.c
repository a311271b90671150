#include "server/work/note.h"

#include "api/trajectory_json.h"
#include "server/store/space.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static json_t *number_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

/* Adds what events and endings share. */
static void add_standing(journal_record *record, const plan_note *note) {
    const dp_progress *progress = &note->progress;
    json_object_set_new(record->facts, "elapsed_ms", json_real((double)note->elapsed_us / 1e3));
    json_object_set_new(record->facts, "expansions", json_integer((json_int_t)progress->expansions));
    json_object_set_new(record->facts, "lattice_lower_bound", number_or_null(progress->lattice_lower_bound));
    json_object_set_new(record->facts, "warnings", json_array());
    for (dp_warning warning = 0; warning < DP_WARNING_COUNT; warning++) {
        if (progress->warnings >> warning & 1) {
            record_warn(record, dp_warning_code(warning), dp_warning_detail(warning));
        }
    }
}

static void add_event(journal_record *record, const plan_note *note) {
    const dp_progress *progress = &note->progress;
    record->facts =
        json_pack("{so ss si so}", "cost", number_or_null(progress->cost), "source", dp_source_code(progress->source),
                  "iteration", progress->iteration, "delta", number_or_null(progress->delta));
    add_standing(record, note);
    if (note->kind == RECORD_TRAJECTORY) {
        dp_trajectory_write_json(&record->body, &note->trajectory, dp_map_get_layout(note->job->map)->dimensions);
    }
}

static journal_record make_ending(const plan_note *note) {
    const plan_job *job = note->job;
    journal_record record = record_make_end(job->id.text, job->reason);
    if (job->started) {
        add_standing(&record, note);
    }
    if (job->failure.status != DP_OK) {
        record_warn(&record, dp_status_code(job->failure.status), job->failure.detail);
    } else if (job->first_trajectory_us < 0 && strcmp(job->reason, "budget") == 0) {
        record_warn(&record, "out_of_time", "Time ran out before a trajectory was found. Allow more of it.");
    }
    return record;
}

journal_record note_to_record(const plan_note *note) {
    if (note->kind == RECORD_END) {
        return make_ending(note);
    }
    journal_record record = record_make(note->kind, note->job->id.text, NULL);
    if (note->kind == RECORD_START) {
        record.facts = json_pack("{sI}", "at", (json_int_t)note->job->started);
    } else if (note->kind == RECORD_SPACE) {
        record.facts = json_object();
        space_pack(&note->footprint, &record.body);
    } else {
        add_event(&record, note);
    }
    return record;
}

bool note_is_interruption(const plan_note *note) {
    return strcmp(note->job->reason, "interrupted") == 0;
}

void note_destroy(plan_note *note) {
    dp_trajectory_release(&note->trajectory);
    free(note->footprint.delta);
    free(note);
}
