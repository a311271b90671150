/* Plans flights for the tests, and judges every trajectory by dense sampling, with none of the planner's own checks. */
#ifndef TESTS_FLIGHTS_H
#define TESTS_FLIGHTS_H

#include "sites.h"

#include <deltaplan/planner.h>

typedef struct flown {
    dp_reason reason;
    dp_progress last;
    dp_trajectory best; /* flown_release frees it; `last.trajectory` is not valid */
    double first_cost, duration;
    int improvements, iterations, by_source[3];
} flown;

/* A vehicle of 0.3 m, 2 m/s, 2 m/s² and 4 m/s³, and few enough expansions for any test. */
dp_request request_between(dp_vec start, dp_vec goal, int order);

void set_vector(double to[3], dp_vec from);

/* Fails the test if the request is refused, or any trajectory is unsafe or no cheaper than the last. */
flown fly(const dp_map *map, const dp_request *request);

/* The same with a workspace of the test's own, and with its hooks for stopping and lending. */
flown fly_with(dp_workspace *workspace, const dp_map *map, const dp_request *request, const dp_hooks *hooks);

/* Fails the test unless there is a trajectory. Returns the outcome, already released. */
flown must_fly(const dp_map *map, const dp_request *request);

/* Fails the test unless the plan ends for this reason with no trajectory. */
void must_fail(const dp_map *map, const dp_request *request, dp_reason reason);

void flown_release(flown *outcome);

/* The least and the greatest value that a derivative takes along one axis. */
void flown_range(const flown *outcome, int derivative, int axis, double range[2]);

#endif
