#include "server/service.h"

#include "server/work/cores.h"

#include <stdio.h>
#include <unistd.h>

static bool open_store(planning_service *service, dp_problem *problem) {
    const char *root = service->folder.root.text;
    if (!service->config.nats) {
        return store_open(&service->store, file_join(root, "plans.db").text, false, problem);
    }
    if (access(file_join(root, "plans.db").text, F_OK) == 0) {
        return dp_problem_set(problem, DP_PROBLEM_UNAVAILABLE, NULL,
                              "%s holds the maps and plans of a single server. Give a fleet's node its own --data-dir.",
                              root);
    }
    unlink(file_join(root, "replica.db-wal").text);
    unlink(file_join(root, "replica.db").text);
    return !service->config.serves_api ||
           store_open(&service->store, file_join(root, "replica.db").text, true, problem);
}

static bool start_workers(planning_service *service, dp_problem *problem) {
    server_config *config = &service->config;
    if (config->workers == 0) {
        int cores = cores_usable();
        config->workers = cores < 2 ? 2 : cores > 8 ? 8 : cores;
    }
    service->recorder = recorder_create(service);
    if (service->recorder) {
        service->pool = pool_create((size_t)config->workers, (size_t)config->worker_memory_mb << 20, service->recorder);
    }
    return service->pool || dp_problem_set(problem, DP_PROBLEM_UNAVAILABLE, NULL,
                                           "The workers cannot start. Lower --workers or --worker-memory-mb.");
}

bool service_open(planning_service *service, dp_problem *problem) {
    const server_config *config = &service->config;
    pthread_mutex_init(&service->map_change, NULL);
    library_init(&service->library, &service->folder, &service->backend, (size_t)config->map_cache_mb << 20);
    return folder_open(&service->folder, config->data_dir, (uint64_t)config->min_free_mb << 20, problem) &&
           open_store(service, problem) && (!config->runs_workers || start_workers(service, problem)) &&
           (config->nats ? fleet_start : embedded_start)(service, problem) && janitor_start(service, problem);
}

void service_interrupt(planning_service *service) {
    service->closing = true;
    if (service->pool) {
        pool_interrupt(service->pool);
    }
}

bool service_is_drained(planning_service *service) {
    return !service->pool || (pool_count_busy(service->pool) == 0 && recorder_is_drained(service->recorder));
}

void service_close(planning_service *service) {
    service_interrupt(service);
    janitor_stop(&service->janitor);
    if (service->backend) {
        service->backend->destroy(service->backend);
    }
    pool_destroy(service->pool);
    recorder_destroy(service->recorder);
    library_destroy(&service->library);
    store_close(&service->store);
    folder_close(&service->folder);
    pthread_mutex_destroy(&service->map_change);
}

bool service_append(planning_service *service, journal_record *record, dp_problem *problem) {
    bool appended = record_is_whole(record) ? service->backend->append(service->backend, record, 1, problem)
                                            : dp_problem_no_memory(problem);
    record_release(record);
    return appended;
}

bool service_end_unfinished(planning_service *service, int64_t overdue_at, dp_problem *problem) {
    for (label id; store_find_unfinished(&service->store, overdue_at, &id, problem);) {
        if (!id.text[0]) {
            return true;
        }
        journal_record end = record_make_end(id.text, overdue_at ? "budget" : "interrupted");
        if (overdue_at) {
            record_warn(&end, "out_of_time",
                        "deadline_ms passed before a worker was free. Add workers, or allow more.");
        }
        if (!service_append(service, &end, problem)) {
            return false;
        }
    }
    return false;
}
