/* What this process has counted since it started. Any thread may count. */
#ifndef SERVER_METRICS_H
#define SERVER_METRICS_H

#include "server/work/job.h"

enum {
    METRICS_BUCKETS = 12,
    METRICS_REASONS = 10
};

typedef struct duration_histogram {
    atomic_ullong counts[METRICS_BUCKETS + 1]; /* not cumulative; the last is beyond every bound */
    atomic_ullong total_us;
} duration_histogram;

typedef struct service_metrics {
    atomic_ullong replies[600]; /* by HTTP status */
    atomic_ullong plans[METRICS_REASONS];
    atomic_ullong expansions;
    atomic_llong streams;
    duration_histogram reply, queue, first_trajectory, plan;
} service_metrics;

/* A negative duration is not counted: that of a stream says nothing about the server. */
void metrics_count_reply(service_metrics *metrics, unsigned status, int64_t duration_us);
void metrics_count_plan(service_metrics *metrics, const plan_job *job);

/* In Prometheus's text format. */
void metrics_write(const service_metrics *metrics, dp_buffer *out);
void metrics_write_gauge(dp_buffer *out, const char *name, const char *help, int64_t value);

#endif
