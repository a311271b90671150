/* Polynomial pieces for the Crazyflie's high-level commander, in the CSV that Crazyswarm loads. */
#include "api/exports/format.h"

#include <deltaplan/refit.h>
#include <math.h>

enum {
    MOST_PIECES = 31
};

static void write_piece(const dp_export_job *job, dp_segment piece) {
    dp_buffer *out = &job->out->body;
    piece.position[2][0] += isnan(job->height) ? 0 : job->height;
    dp_buffer_number(out, piece.duration);
    for (int axis = 0; axis < 4; axis++) {
        for (int power = 0; power < DP_COEFFICIENTS; power++) {
            dp_buffer_text(out, ",");
            dp_buffer_number(out, axis < 3 ? piece.position[axis][power] : piece.yaw[power]);
        }
    }
    dp_buffer_text(out, "\n");
}

/* Makes the polynomial's time begin `time` later, by Horner's scheme over and over. */
static void shift(double coefficients[DP_COEFFICIENTS], double time) {
    for (int done = 0; done < DP_COEFFICIENTS - 1; done++) {
        for (int power = DP_COEFFICIENTS - 2; power >= done; power--) {
            coefficients[power] += time * coefficients[power + 1];
        }
    }
}

/* The loader cannot read a file of one row. */
static void write_in_halves(const dp_export_job *job, dp_segment piece) {
    piece.duration /= 2;
    write_piece(job, piece);
    for (int axis = 0; axis < 4; axis++) {
        shift(axis < 3 ? piece.position[axis] : piece.yaw, piece.duration);
    }
    write_piece(job, piece);
}

void dp_export_crazyflie(const dp_export_job *job) {
    dp_buffer *out = &job->out->body;
    dp_buffer_text(out, "duration");
    for (int column = 0; column < 4 * DP_COEFFICIENTS; column++) {
        dp_buffer_format(out, ",%s^%d", (const char *[]){"x", "y", "z", "yaw"}[column / DP_COEFFICIENTS],
                         column % DP_COEFFICIENTS);
    }
    dp_buffer_text(out, "\n");
    const dp_flight *flight = job->flight;
    const dp_trajectory *pieces = flight->trajectory;
    dp_trajectory merged = {0};
    if (pieces->count > MOST_PIECES) {
        dp_trajectory_refit(flight->map, flight->request, pieces, MOST_PIECES, &merged, job->error);
        pieces = &merged;
    }
    for (size_t i = 0; i < pieces->count; i++) {
        (pieces->count == 1 ? write_in_halves : write_piece)(job, pieces->segments[i]);
    }
    dp_trajectory_release(&merged);
}
