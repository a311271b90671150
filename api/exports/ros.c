/* A ROS 2 trajectory_msgs/MultiDOFJointTrajectory, in the JSON of rosbridge. */
#include "api/exports/samples.h"

#include <math.h>

static void write_vector(dp_buffer *out, const char *name, const double vector[3]) {
    dp_buffer_format(out, "\"%s\":", name);
    for (int axis = 0; axis < 3; axis++) {
        dp_buffer_text(out, (const char *[]){"{\"x\":", ",\"y\":", ",\"z\":"}[axis]);
        dp_buffer_number(out, vector[axis]);
    }
    dp_buffer_text(out, "}");
}

static void write_twist(dp_buffer *out, const char *name, const double linear[3], double about_z) {
    dp_buffer_format(out, "\"%s\":[{", name);
    write_vector(out, "linear", linear);
    dp_buffer_text(out, ",");
    write_vector(out, "angular", (const double[3]){0, 0, about_z});
    dp_buffer_text(out, "}],");
}

static void write_point(dp_buffer *out, const dp_samples *at) {
    const dp_sample *sample = &at->sample;
    dp_buffer_text(out, "{\"transforms\":[{");
    write_vector(out, "translation", sample->state.position);
    dp_buffer_format(out, ",\"rotation\":{\"x\":0,\"y\":0,\"z\":%.12f,\"w\":%.12f}}],", sin(sample->yaw / 2),
                     cos(sample->yaw / 2));
    write_twist(out, "velocities", sample->state.velocity, sample->yaw_rate);
    write_twist(out, "accelerations", sample->state.acceleration, 0);
    const long long nanoseconds = llround(at->time * 1e9);
    dp_buffer_format(out, "\"time_from_start\":{\"sec\":%lld,\"nanosec\":%lld}}", nanoseconds / 1000000000,
                     nanoseconds % 1000000000);
}

void dp_export_ros(const dp_export_job *job) {
    dp_buffer *out = &job->out->body;
    const char *frame = "map";
    dp_field_text(dp_field_member(job->query, "frame_id"), &frame);
    dp_buffer_text(out, "{\"header\":{\"stamp\":{\"sec\":0,\"nanosec\":0},\"frame_id\":");
    dp_buffer_string(out, frame);
    dp_buffer_text(out, "},\"joint_names\":[\"base_link\"],\"points\":[");
    for (dp_samples at = dp_samples_begin(job); dp_samples_next(&at);) {
        dp_buffer_text(out, at.taken > 1 ? ",\n" : "\n");
        write_point(out, &at);
    }
    dp_buffer_text(out, "]}\n");
}
