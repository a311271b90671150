/* The trajectory as a plan holds it. */
#include "api/exports/format.h"
#include "api/trajectory_json.h"

void dp_export_json(const dp_export_job *job) {
    dp_trajectory_write_json(&job->out->body, job->flight->trajectory, job->dimensions);
    dp_buffer_text(&job->out->body, "\n");
}
