/* RFC 7946: the flight as a line, then a point for each landmark. */
#include "api/exports/samples.h"

static void write_line(const dp_export_job *job) {
    dp_buffer *out = &job->out->body;
    /* The RFC's heights are above the ellipsoid, and ours are not, so the file says so. */
    dp_buffer_format(out, "{\"type\":\"Feature\",\"properties\":{\"name\":\"%s\",\"altitude_reference\":%s,\"times\":[",
                     job->name, dp_export_has_altitude(job) ? "\"sea_level\"" : "null");
    for (dp_samples at = dp_samples_begin(job); dp_samples_next(&at);) {
        dp_buffer_text(out, at.taken > 1 ? "," : "");
        dp_buffer_number(out, at.time);
    }
    dp_buffer_text(out, "]},\n\"geometry\":{\"type\":\"LineString\",\"coordinates\":[");
    for (dp_samples at = dp_samples_begin(job); dp_samples_next(&at);) {
        dp_buffer_text(out, at.taken > 1 ? ",[" : "[");
        dp_export_coordinates(job, at.sample.state.position);
        dp_buffer_text(out, "]");
    }
    dp_buffer_text(out, "]}}");
}

void dp_export_geojson(const dp_export_job *job) {
    dp_buffer *out = &job->out->body;
    dp_buffer_text(out, "{\"type\":\"FeatureCollection\",\"features\":[\n");
    write_line(job);
    dp_landmark landmark;
    for (size_t i = 0; dp_landmark_at(job, i, &landmark); i++) {
        dp_buffer_format(out,
                         ",\n{\"type\":\"Feature\",\"properties\":{\"name\":\"%s\"},"
                         "\"geometry\":{\"type\":\"Point\",\"coordinates\":[",
                         landmark.name);
        dp_export_coordinates(job, landmark.position);
        dp_buffer_text(out, "]}}");
    }
    dp_buffer_text(out, "]}\n");
}
