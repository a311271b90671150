/* A table of samples. */
#include "api/exports/samples.h"

static void write_cells(dp_buffer *out, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        dp_buffer_text(out, ",");
        dp_buffer_number(out, values[i]);
    }
}

void dp_export_csv(const dp_export_job *job) {
    dp_buffer *out = &job->out->body;
    dp_buffer_format(out, "t,x,y,z,vx,vy,vz,ax,ay,az,yaw%s\n", job->anchor ? ",lat,lon,alt" : "");
    for (dp_samples at = dp_samples_begin(job); dp_samples_next(&at);) {
        dp_buffer_number(out, at.time);
        write_cells(out, at.sample.state.position, 3);
        write_cells(out, at.sample.state.velocity, 3);
        write_cells(out, at.sample.state.acceleration, 3);
        write_cells(out, &at.sample.yaw, 1);
        if (job->anchor) {
            const dp_fix fix = dp_fix_from_position(job->anchor, at.sample.state.position);
            dp_buffer_format(out, ",%.9f,%.9f,%.4f", fix.lat, fix.lon, fix.alt);
        }
        dp_buffer_text(out, "\n");
    }
}
