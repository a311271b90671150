/* The thread that ends plans whose deadline passes in the queue, and removes what has expired. */
#ifndef SERVER_JANITOR_H
#define SERVER_JANITOR_H

#include "server/backend/backend.h"
#include "server/base/clock.h"

typedef struct service_janitor {
    pthread_t thread;
    monitor lock;
    bool started, nudged, quitting;
} service_janitor;

bool janitor_start(planning_service *service, dp_problem *problem);
void janitor_stop(service_janitor *janitor);

/* Tells it that there is a new deadline. */
void janitor_nudge(service_janitor *janitor);

#endif
