#include "server/backend/intake.h"

#include "server/backend/journal.h"
#include "server/base/log.h"

#include <stdlib.h>
#include <string.h>

#define END_SUBJECT PLANS_SUBJECT "end."

/* A plan that keeps losing its worker may be what kills them. */
enum {
    MOST_DELIVERIES = 8
};

struct plan_lease {
    plan_lease *next;
    label id;
    const plan_job *job; /* NULL while it is loading */
    char reply[];        /* the subject on which the broker hears about it */
};

static void tell_broker(const queue_intake *intake, const char *reply, const char *verdict) {
    natsConnection_PublishString(intake->broker->connection, reply, verdict);
}

static plan_lease *begin_lease(queue_intake *intake, label id, const char *reply) {
    size_t size = strlen(reply) + 1;
    plan_lease *lease = malloc(sizeof *lease + size);
    if (lease) {
        pthread_mutex_lock(&intake->lock);
        *lease = (plan_lease){.next = intake->leases, .id = id};
        memcpy(lease->reply, reply, size);
        intake->leases = lease;
        pthread_mutex_unlock(&intake->lock);
    }
    return lease;
}

/* With no verdict the lease just runs out, which spaces out the next attempt. */
static void end_lease(queue_intake *intake, const plan_job *job, const char *verdict) {
    pthread_mutex_lock(&intake->lock);
    plan_lease **link = &intake->leases;
    while (*link && (*link)->job != job) {
        link = &(*link)->next;
    }
    plan_lease *lease = *link;
    *link = lease ? lease->next : NULL;
    pthread_mutex_unlock(&intake->lock);
    if (lease && verdict) {
        tell_broker(intake, lease->reply, verdict);
    }
    free(lease);
}

void intake_retire(queue_intake *intake, const plan_job *job, bool ended) {
    end_lease(intake, job, ended ? "+ACK" : "-NAK");
}

/* Finds an end that was published while this node was not listening for it. */
static void stop_if_ended(const queue_intake *intake, const char *id) {
    natsMsg *end = NULL;
    if (!js_GetLastMsg(&end, intake->broker->jetstream, PLANS_STREAM, broker_subject(END_SUBJECT, id).text, NULL,
                       NULL)) {
        pool_stop_plan(intake->service->pool, id);
    }
    natsMsg_Destroy(end);
}

static bool give_up(queue_intake *intake, const char *id, const char *reason, const dp_problem *cause) {
    log_line("plan %s cannot run: %s", id, cause->error.detail);
    journal_record end = record_make_end(id, reason);
    record_warn(&end, dp_problem_code(cause), cause->error.detail);
    return service_append(intake->service, &end, &(dp_problem){0});
}

static void start_plan(queue_intake *intake, const journal_record *acceptance, plan_lease *lease, uint64_t deliveries) {
    const char *id = acceptance->id.text;
    dp_problem problem = {0};
    if (deliveries > MOST_DELIVERIES) {
        dp_problem_set(&problem, DP_PROBLEM_UNAVAILABLE, NULL, "%d workers in turn took the plan and were lost.",
                       MOST_DELIVERIES);
        end_lease(intake, NULL, give_up(intake, id, "interrupted", &problem) ? "+ACK" : NULL);
        return;
    }
    plan_job *job = job_create(&intake->service->library, acceptance, &problem);
    if (!job) {
        bool may_pass = dp_problem_status(&problem) == 503 || problem.kind == DP_PROBLEM_DISK_FULL;
        end_lease(intake, NULL, !may_pass && give_up(intake, id, "no_trajectory", &problem) ? "+ACK" : NULL);
        return;
    }
    pthread_mutex_lock(&intake->lock);
    lease->job = job;
    pthread_mutex_unlock(&intake->lock);
    pool_offer(intake->service->pool, job);
    stop_if_ended(intake, id); /* afterwards, so that the usual plan does not wait for the answer */
}

static void take_delivery(queue_intake *intake, natsMsg *message) {
    journal_record acceptance = {0};
    jsMsgMetaData *facts = NULL;
    if (!natsMsg_GetMetaData(&facts, message) &&
        journal_receive(intake->broker, message, &acceptance, &(dp_problem){0})) {
        plan_lease *lease = acceptance.facts ? begin_lease(intake, acceptance.id, natsMsg_GetReply(message)) : NULL;
        if (lease) {
            start_plan(intake, &acceptance, lease, facts->NumDelivered);
        } else if (!acceptance.facts) {
            tell_broker(intake, natsMsg_GetReply(message), "+TERM");
        }
    }
    jsMsgMetaData_Destroy(facts);
    record_release(&acceptance);
}

/* Asks for one plan. The inbox outlives the request, so an answer that comes late is taken by the next call. Returns
 * whether the queue answered at all. */
static bool pull(queue_intake *intake) {
    natsMsg *message = NULL;
    natsSubscription *inbox = intake->deliveries.messages;
    bool answered = !natsSubscription_NextMsg(&message, inbox, 0) ||
                    (!broker_pull(intake->broker, PLANS_STREAM, QUEUE_CONSUMER, 1, &intake->deliveries) &&
                     !natsSubscription_NextMsg(&message, inbox, (int64_t)2 * BROKER_PULL_MS));
    if (answered && natsMsg_GetDataLength(message) > 0) {
        take_delivery(intake, message);
    }
    natsMsg_Destroy(message);
    return answered;
}

static void *take_plans(void *argument) {
    queue_intake *intake = argument;
    for (bool prepared = false; pool_await_idle_worker(intake->service->pool);) {
        prepared = (prepared || broker_prepare(intake->broker, &(dp_problem){0})) && pull(intake);
        if (!prepared) {
            nats_Sleep(BROKER_RETRY_MS);
        }
    }
    nats_ReleaseThreadMemory();
    return NULL;
}

static void renew_leases(queue_intake *intake) {
    pthread_mutex_lock(&intake->lock);
    for (const plan_lease *lease = intake->leases; lease; lease = lease->next) {
        tell_broker(intake, lease->reply, "+WPI");
    }
    pthread_mutex_unlock(&intake->lock);
}

static void look_for_missed_ends(queue_intake *intake) {
    pthread_mutex_lock(&intake->lock);
    for (const plan_lease *lease = intake->leases; lease; lease = lease->next) {
        stop_if_ended(intake, lease->id.text);
    }
    pthread_mutex_unlock(&intake->lock);
}

static void *keep_leases(void *argument) {
    queue_intake *intake = argument;
    uint64_t reconnects = 0;
    for (int64_t renew_at = 0; !intake->quitting;) {
        natsMsg *end = NULL;
        natsStatus status = natsSubscription_NextMsg(&end, intake->ends.messages, BROKER_RETRY_MS);
        if (status == NATS_OK) {
            pool_stop_plan(intake->service->pool, natsMsg_GetSubject(end) + strlen(END_SUBJECT));
        } else if (status != NATS_TIMEOUT) {
            nats_Sleep(BROKER_RETRY_MS);
        }
        natsMsg_Destroy(end);
        if (clock_steady_us() < renew_at || !broker_is_there(intake->broker, &(dp_problem){0})) {
            continue;
        }
        renew_at = clock_steady_us() + intake->service->config.lease_s * 1000000 / 5;
        renew_leases(intake);
        uint64_t reconnects_now = broker_count_reconnects(intake->broker);
        if (reconnects_now != reconnects) {
            reconnects = reconnects_now;
            look_for_missed_ends(intake);
        }
    }
    nats_ReleaseThreadMemory();
    return NULL;
}

bool intake_start(queue_intake *intake, dp_problem *problem) {
    pthread_mutex_init(&intake->lock, NULL);
    if (!broker_open_inbox(intake->broker, NULL, &intake->deliveries, problem) ||
        !broker_open_inbox(intake->broker, END_SUBJECT "*", &intake->ends, problem)) {
        return false;
    }
    for (; intake->thread_count < 2; intake->thread_count++) {
        if (pthread_create(&intake->threads[intake->thread_count], NULL,
                           intake->thread_count == 0 ? take_plans : keep_leases, intake) != 0) {
            return dp_problem_no_memory(problem);
        }
    }
    return true;
}

void intake_stop(queue_intake *intake) {
    intake->quitting = true;
    for (int i = 0; i < intake->thread_count; i++) {
        pthread_join(intake->threads[i], NULL);
    }
    while (!service_is_drained(intake->service)) { /* a plan that came at the last moment is being handed back */
        nats_Sleep(1);
    }
}
