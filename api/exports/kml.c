/* KML 2.2: the flight as a line, then a pin for each landmark. */
#include "api/exports/samples.h"

static void open_placemark(const dp_export_job *job, const char *name, const char *geometry) {
    dp_buffer_format(&job->out->body,
                     "<Placemark><name>%s</name><styleUrl>#flight</styleUrl>\n"
                     "<%s><altitudeMode>%s</altitudeMode><coordinates>",
                     name, geometry, dp_export_has_altitude(job) ? "absolute" : "clampToGround");
}

void dp_export_kml(const dp_export_job *job) {
    dp_buffer *out = &job->out->body;
    dp_buffer_format(out,
                     "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                     "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><name>%s</name>\n"
                     "<Style id=\"flight\"><LineStyle><color>ff0c59e8</color><width>4</width></LineStyle></Style>\n",
                     job->name);
    open_placemark(job, "trajectory", "LineString");
    for (dp_samples at = dp_samples_begin(job); dp_samples_next(&at);) {
        dp_buffer_text(out, at.taken > 1 ? "\n" : "");
        dp_export_coordinates(job, at.sample.state.position);
    }
    dp_buffer_text(out, "</coordinates></LineString></Placemark>\n");
    dp_landmark landmark;
    for (size_t i = 0; dp_landmark_at(job, i, &landmark); i++) {
        open_placemark(job, landmark.name, "Point");
        dp_export_coordinates(job, landmark.position);
        dp_buffer_text(out, "</coordinates></Point></Placemark>\n");
    }
    dp_buffer_text(out, "</Document></kml>\n");
}
