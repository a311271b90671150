#include "server/http/lane.h"

static void *run_tasks(void *argument) {
    task_lane *lane = argument;
    monitor_enter(&lane->lock);
    while (lane->first || !lane->quitting) {
        lane_task *task = lane->first;
        if (!task) {
            monitor_wait(&lane->lock);
            continue;
        }
        lane->first = task->next;
        lane->last = lane->first ? lane->last : &lane->first;
        monitor_leave(&lane->lock);
        task->run(task);
        monitor_enter(&lane->lock);
    }
    monitor_leave(&lane->lock);
    return NULL;
}

bool lane_start(task_lane *lane, int threads) {
    *lane = (task_lane){.last = &lane->first};
    monitor_init(&lane->lock);
    while (lane->thread_count < threads &&
           pthread_create(&lane->threads[lane->thread_count], NULL, run_tasks, lane) == 0) {
        lane->thread_count++;
    }
    return lane->thread_count == threads;
}

void lane_stop(task_lane *lane) {
    monitor_enter(&lane->lock);
    lane->quitting = true;
    monitor_leave_changed(&lane->lock);
    for (int i = 0; i < lane->thread_count; i++) {
        pthread_join(lane->threads[i], NULL);
    }
    monitor_destroy(&lane->lock);
}

void lane_submit(task_lane *lane, lane_task *task) {
    task->next = NULL;
    monitor_enter(&lane->lock);
    *lane->last = task;
    lane->last = &task->next;
    monitor_leave(&lane->lock);
    pthread_cond_signal(&lane->lock.changed);
}
