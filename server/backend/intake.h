/* A worker node's end of the work queue. It takes a plan only when a worker is idle, and holds it under a lease that
 * it keeps renewing. If the node dies, the lease runs out and the broker gives the plan to another. */
#ifndef SERVER_BACKEND_INTAKE_H
#define SERVER_BACKEND_INTAKE_H

#include "server/backend/broker.h"
#include "server/service.h"

typedef struct plan_lease plan_lease;

typedef struct queue_intake {
    nats_broker *broker;
    planning_service *service;
    broker_inbox deliveries, ends;
    int thread_count;
    pthread_t threads[2];
    atomic_bool quitting;
    pthread_mutex_t lock; /* guards the leases */
    plan_lease *leases;
} queue_intake;

/* Set the first two members, and leave the rest zero. */
bool intake_start(queue_intake *intake, dp_problem *problem);

/* The pool must have been interrupted. */
void intake_stop(queue_intake *intake);

/* Ends a job's lease. Unless the plan has ended, it goes back on the queue. */
void intake_retire(queue_intake *intake, const plan_job *job, bool ended);

#endif
