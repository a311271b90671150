#include "second_core.h"

#include <pthread.h>
#include <semaphore.h>

static struct {
    bool started;
    sem_t given, finished;
    void (*task)(void *argument);
    void *argument;
} core;

static void wait_for(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0) {
    }
}

static void *serve(void *unused) {
    (void)unused;
    for (;;) {
        wait_for(&core.given);
        core.task(core.argument);
        sem_post(&core.finished);
    }
    return NULL;
}

static bool start(void) {
    pthread_t thread;
    return sem_init(&core.given, 0, 0) == 0 && sem_init(&core.finished, 0, 0) == 0 &&
           pthread_create(&thread, NULL, serve, NULL) == 0 && pthread_detach(thread) == 0;
}

bool second_core_lend(void *context, void (*task)(void *argument), void *argument) {
    (void)context;
    core.started = core.started || start();
    if (core.started) {
        core.task = task;
        core.argument = argument;
        sem_post(&core.given);
    }
    return core.started;
}

void second_core_join(void *context) {
    (void)context;
    wait_for(&core.finished);
}
