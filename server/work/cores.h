/* The processor cores that this process may keep busy, and the lending of an idle one to a plan. */
#ifndef SERVER_WORK_CORES_H
#define SERVER_WORK_CORES_H

#include "server/base/clock.h"

#include <stdatomic.h>

/* Honours the affinity mask and a control group's quota. At least 1. */
int cores_usable(void);

/* A standing thread that runs one task at a time for one worker. */
typedef struct partner_core {
    atomic_int *idle_cores; /* shared by the pool; below 0 when workers outnumber cores */
    pthread_t thread;
    monitor lock;
    void (*task)(void *argument);
    void *argument;
    atomic_bool busy;
    bool started, quitting;
} partner_core;

/* If no thread can be had, the partner just never lends. */
void partner_start(partner_core *partner, atomic_int *idle_cores);
void partner_stop(partner_core *partner);

/* Starts the task if a core is idle. Each true is followed by a join. */
bool partner_lend(partner_core *partner, void (*task)(void *argument), void *argument);
void partner_join(partner_core *partner);

#endif
