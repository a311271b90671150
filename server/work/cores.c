#define _GNU_SOURCE /* sched_getaffinity */
#include "server/work/cores.h"

#include "server/base/file.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

/* A join usually comes just before the task ends, and going to sleep would take longer than waiting awake. */
enum {
    SPIN_US = 50
};

/* Reads up to two numbers; one that is missing or is a word, such as "max", is 0. */
static void read_numbers(const char *path, double numbers[2]) {
    dp_buffer text = {.limit = 256};
    numbers[0] = numbers[1] = 0;
    if (file_read(path, &text, &(dp_problem){0})) {
        char *rest;
        numbers[0] = strtod(text.data, &rest);
        numbers[1] = strtod(rest, NULL);
    }
    dp_buffer_release(&text);
}

static double lower_to_quota(double cores, double quota, double period) {
    return quota > 0 && period > 0 ? fmin(cores, quota / period) : cores;
}

/* In version 2 of control groups, each group above ours may set a quota too. */
static double lower_to_groups(double cores) {
    dp_buffer groups = {.limit = 16384};
    char *group = file_read("/proc/self/cgroup", &groups, &(dp_problem){0}) ? strstr(groups.data, "0::/") : NULL;
    if (group) {
        group += strlen("0::");
        group[strcspn(group, "\n")] = '\0';
    }
    for (char *end = group ? group + strlen(group) : NULL; end; end = strrchr(group, '/')) {
        *end = '\0';
        double limit[2];
        read_numbers(file_join(file_join("/sys/fs/cgroup", group).text, "cpu.max").text, limit);
        cores = lower_to_quota(cores, limit[0], limit[1]);
    }
    dp_buffer_release(&groups);
    double quota[2], period[2];
    read_numbers("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", quota);
    read_numbers("/sys/fs/cgroup/cpu/cpu.cfs_period_us", period);
    return lower_to_quota(cores, quota[0], period[0]);
}

int cores_usable(void) {
    cpu_set_t allowed;
    int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
    return (int)fmax(1, lower_to_groups(cores));
}

static void *serve_tasks(void *argument) {
    partner_core *partner = argument;
    monitor_enter(&partner->lock);
    while (!partner->quitting) {
        if (!partner->busy) {
            monitor_wait(&partner->lock);
            continue;
        }
        monitor_leave(&partner->lock);
        partner->task(partner->argument);
        ++*partner->idle_cores;
        monitor_enter(&partner->lock);
        partner->busy = false;
        pthread_cond_signal(&partner->lock.changed);
    }
    monitor_leave(&partner->lock);
    return NULL;
}

void partner_start(partner_core *partner, atomic_int *idle_cores) {
    partner->idle_cores = idle_cores;
    monitor_init(&partner->lock);
    partner->started = pthread_create(&partner->thread, NULL, serve_tasks, partner) == 0;
}

void partner_stop(partner_core *partner) {
    monitor_enter(&partner->lock);
    partner->quitting = true;
    monitor_leave_changed(&partner->lock);
    if (partner->started) {
        pthread_join(partner->thread, NULL);
    }
    monitor_destroy(&partner->lock);
}

bool partner_lend(partner_core *partner, void (*task)(void *argument), void *argument) {
    if (--*partner->idle_cores < 0 || !partner->started) {
        ++*partner->idle_cores;
        return false;
    }
    monitor_enter(&partner->lock);
    partner->task = task;
    partner->argument = argument;
    partner->busy = true;
    monitor_leave(&partner->lock);
    pthread_cond_signal(&partner->lock.changed);
    return true;
}

void partner_join(partner_core *partner) {
    for (int64_t until = clock_steady_us() + SPIN_US; clock_steady_us() < until;) {
        if (!partner->busy) {
            return;
        }
    }
    monitor_enter(&partner->lock);
    while (partner->busy) {
        monitor_wait(&partner->lock);
    }
    monitor_leave(&partner->lock);
}
