#include "server/metrics.h"

#include <inttypes.h>
#include <string.h>

static const int64_t BOUNDS_US[METRICS_BUCKETS] = {250,   500,    1000,   2500,    5000,     10000,
                                                   25000, 100000, 250000, 1000000, 10000000, 60000000};

static const char *const REASONS[METRICS_REASONS] = {
    "optimal",   "delta_max",   "budget",        "expansion_limit",       "memory_limit",
    "cancelled", "unreachable", "no_trajectory", "unavoidable_collision", "interrupted",
};

static void observe(duration_histogram *histogram, int64_t duration_us) {
    size_t bucket = 0;
    while (bucket < METRICS_BUCKETS && duration_us > BOUNDS_US[bucket]) {
        bucket++;
    }
    if (duration_us >= 0) {
        histogram->counts[bucket]++;
        histogram->total_us += (unsigned long long)duration_us;
    }
}

void metrics_count_reply(service_metrics *metrics, unsigned status, int64_t duration_us) {
    metrics->replies[status % 600]++;
    observe(&metrics->reply, duration_us);
}

void metrics_count_plan(service_metrics *metrics, const plan_job *job) {
    bool empty_handed = job->first_trajectory_us < 0 && strcmp(job->reason, "budget") == 0;
    for (size_t i = 0; i < METRICS_REASONS; i++) {
        metrics->plans[i] += strcmp(REASONS[i], empty_handed ? "no_trajectory" : job->reason) == 0;
    }
    if (job->started) {
        metrics->expansions += job->ending.progress.expansions;
        observe(&metrics->queue, job->started - job->created);
        observe(&metrics->first_trajectory, job->first_trajectory_us);
        observe(&metrics->plan, job->ending.elapsed_us);
    }
}

static void introduce(dp_buffer *out, const char *name, const char *type, const char *help) {
    dp_buffer_format(out, "# HELP deltaplan_%s %s\n# TYPE deltaplan_%s %s\n", name, help, name, type);
}

void metrics_write_gauge(dp_buffer *out, const char *name, const char *help, int64_t value) {
    introduce(out, name, "gauge", help);
    dp_buffer_format(out, "deltaplan_%s %" PRId64 "\n", name, value);
}

static void write_histogram(dp_buffer *out, const char *name, const char *help, const duration_histogram *histogram) {
    introduce(out, name, "histogram", help);
    unsigned long long count = 0;
    for (size_t i = 0; i < METRICS_BUCKETS; i++) {
        count += histogram->counts[i];
        dp_buffer_format(out, "deltaplan_%s_bucket{le=\"%g\"} %llu\n", name, (double)BOUNDS_US[i] / 1e6, count);
    }
    count += histogram->counts[METRICS_BUCKETS];
    dp_buffer_format(out, "deltaplan_%s_bucket{le=\"+Inf\"} %llu\n", name, count);
    dp_buffer_format(out, "deltaplan_%s_sum %.6f\n", name, (double)histogram->total_us / 1e6);
    dp_buffer_format(out, "deltaplan_%s_count %llu\n", name, count);
}

void metrics_write(const service_metrics *metrics, dp_buffer *out) {
    introduce(out, "requests_total", "counter", "HTTP requests, by the status of the reply.");
    for (unsigned status = 100; status < 600; status++) {
        unsigned long long count = metrics->replies[status];
        if (count > 0) {
            dp_buffer_format(out, "deltaplan_requests_total{status=\"%u\"} %llu\n", status, count);
        }
    }
    introduce(out, "plans_total", "counter", "Plans that ended on this node's workers, by reason.");
    for (size_t i = 0; i < METRICS_REASONS; i++) {
        dp_buffer_format(out, "deltaplan_plans_total{reason=\"%s\"} %llu\n", REASONS[i], metrics->plans[i]);
    }
    introduce(out, "expansions_total", "counter", "Lattice states expanded.");
    dp_buffer_format(out, "deltaplan_expansions_total %llu\n", metrics->expansions);
    metrics_write_gauge(out, "streams", "Open event streams and waiting requests.", metrics->streams);
    write_histogram(out, "request_seconds", "Time to answer, streams and waits left out.", &metrics->reply);
    write_histogram(out, "queue_seconds", "From receipt until a worker takes the plan.", &metrics->queue);
    write_histogram(out, "first_trajectory_seconds", "From then until the first trajectory.",
                    &metrics->first_trajectory);
    write_histogram(out, "plan_seconds", "From then until the plan ends.", &metrics->plan);
}
