/* The planner threads. Jobs start in the order they were offered, each on the worker that was busy last, since its
 * workspace is the warmest. Every job offered reaches the recorder as an ending, whether it ran or not. */
#ifndef SERVER_WORK_POOL_H
#define SERVER_WORK_POOL_H

#include "server/work/recorder.h"

typedef struct worker_pool worker_pool;

worker_pool *pool_create(size_t workers, size_t bytes_each, plan_recorder *recorder);
void pool_destroy(worker_pool *pool);

/* Takes the job over. */
void pool_offer(worker_pool *pool, plan_job *job);

/* Stops a plan, running or waiting, if it is here. */
void pool_stop_plan(worker_pool *pool, const char *id);

/* Interrupts every job, and each one offered from now on. */
void pool_interrupt(worker_pool *pool);

/* Waits until a worker has nothing to do. Returns false once the pool is interrupted. */
bool pool_await_idle_worker(worker_pool *pool);

size_t pool_count_busy(worker_pool *pool);

#endif
