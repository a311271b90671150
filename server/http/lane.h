/* A few threads that run tasks in the order they came, off the event loop. */
#ifndef SERVER_HTTP_LANE_H
#define SERVER_HTTP_LANE_H

#include "server/base/clock.h"

enum {
    LANE_MOST_THREADS = 8
};

typedef struct lane_task {
    struct lane_task *next;
    void (*run)(struct lane_task *task);
} lane_task;

typedef struct task_lane {
    monitor lock;
    lane_task *first, **last;
    bool quitting;
    int thread_count;
    pthread_t threads[LANE_MOST_THREADS];
} task_lane;

/* Stop it whatever the result. Stopping finishes the tasks first. */
bool lane_start(task_lane *lane, int threads);
void lane_stop(task_lane *lane);

void lane_submit(task_lane *lane, lane_task *task);

#endif
