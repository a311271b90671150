#include "server/backend/follower.h"

#include "server/backend/journal.h"
#include "server/base/log.h"

#include <stdlib.h>
#include <string.h>

enum {
    BATCH = 64
};

/* The members of a cluster do not date a stream quite alike. */
static const int64_t SAME_STREAM_NS = 1000000000;

static const char *stream_of(const stream_follower *follower) {
    return follower->follows_maps ? MAPS_STREAM : PLANS_STREAM;
}

static bool describe_stream(stream_follower *follower, jsStreamInfo **info, dp_problem *problem) {
    return broker_is_there(follower->broker, problem) &&
           broker_check(js_GetStreamInfo(info, follower->broker->jetstream, stream_of(follower), NULL, NULL), problem);
}

static void set_applied(stream_follower *follower, uint64_t sequence) {
    monitor_enter(&follower->lock);
    follower->applied = sequence;
    follower->trouble = (dp_problem){0};
    monitor_leave_changed(&follower->lock);
}

static bool forget_lost_stream(stream_follower *follower, dp_problem *problem) {
    jsStreamInfo *info = NULL;
    if (!describe_stream(follower, &info, problem)) {
        return false;
    }
    bool is_lost = follower->applied > 0 && (info->State.LastSeq < follower->applied ||
                                             llabs(info->Created - follower->stream_created) > SAME_STREAM_NS);
    bool ready = !is_lost || store_clear(follower->store, follower->follows_maps, problem);
    if (ready) {
        follower->stream_created = info->Created;
        set_applied(follower, is_lost ? 0 : follower->applied);
    }
    if (is_lost) {
        log_line("the broker has lost %s; reading it anew", stream_of(follower));
    }
    jsStreamInfo_Destroy(info);
    return ready;
}

static bool subscribe(stream_follower *follower, natsSubscription **subscription, dp_problem *problem) {
    if (!broker_prepare(follower->broker, problem) || !forget_lost_stream(follower, problem)) {
        return false;
    }
    jsSubOptions options;
    jsSubOptions_Init(&options);
    options.Stream = stream_of(follower);
    options.Ordered = true;
    options.Config.DeliverPolicy = js_DeliverByStartSequence;
    options.Config.OptStartSeq = follower->applied + 1;
    return broker_check(js_SubscribeSync(subscription, follower->broker->jetstream,
                                         follower->follows_maps ? MAPS_SUBJECT ">" : PLANS_SUBJECT ">", NULL, &options,
                                         NULL),
                        problem);
}

/* Applies what has come, in one transaction. It waits a moment if nothing has. */
static bool apply_batch(stream_follower *follower, natsSubscription *subscription, dp_problem *problem) {
    journal_record records[BATCH];
    size_t count = 0;
    uint64_t sequence = follower->applied;
    bool good = true;
    for (int taken = 0; good && taken < BATCH; taken++) {
        natsMsg *message = NULL;
        natsStatus status = natsSubscription_NextMsg(&message, subscription, taken == 0 ? BROKER_RETRY_MS : 0);
        if (status == NATS_TIMEOUT) {
            break;
        }
        jsMsgMetaData *facts = NULL;
        journal_record record = {0};
        good = broker_check(status, problem) && broker_check(natsMsg_GetMetaData(&facts, message), problem) &&
               journal_receive(follower->broker, message, &record, problem);
        sequence = good ? facts->Sequence.Stream : sequence;
        if (record.facts) {
            records[count++] = record;
        }
        jsMsgMetaData_Destroy(facts);
        natsMsg_Destroy(message);
    }
    good = good && (count == 0 || store_apply(follower->store, records, count, problem));
    for (size_t i = 0; i < count; i++) {
        record_release(&records[i]);
    }
    if (good && sequence != follower->applied) {
        set_applied(follower, sequence);
    }
    return good;
}

static void report_trouble(stream_follower *follower, const dp_problem *problem) {
    monitor_enter(&follower->lock);
    if (strcmp(follower->trouble.error.detail, problem->error.detail) != 0) {
        log_line("cannot follow %s: %s", stream_of(follower), problem->error.detail);
    }
    follower->trouble = *problem;
    monitor_leave(&follower->lock);
    nats_Sleep(BROKER_RETRY_MS);
}

/* After any trouble it subscribes anew from the last record that it applied, so none is missed or applied twice. */
static void *follow(void *argument) {
    stream_follower *follower = argument;
    while (!follower->quitting) {
        dp_problem problem = {0};
        natsSubscription *subscription = NULL;
        uint64_t reconnects = broker_count_reconnects(follower->broker);
        follower->stalled = false;
        bool good = subscribe(follower, &subscription, &problem);
        while (good && !follower->quitting && !follower->stalled &&
               broker_count_reconnects(follower->broker) == reconnects) {
            good = apply_batch(follower, subscription, &problem);
        }
        natsSubscription_Destroy(subscription);
        if (!good) {
            report_trouble(follower, &problem);
        }
    }
    nats_ReleaseThreadMemory();
    return NULL;
}

bool follower_start(stream_follower *follower, dp_problem *problem) {
    monitor_init(&follower->lock);
    follower->started = pthread_create(&follower->thread, NULL, follow, follower) == 0;
    return follower->started || dp_problem_no_memory(problem);
}

void follower_stop(stream_follower *follower) {
    if (follower->started) {
        follower->quitting = true;
        pthread_join(follower->thread, NULL);
        monitor_destroy(&follower->lock);
    }
}

bool follower_await(stream_follower *follower, uint64_t sequence, dp_problem *problem) {
    int64_t until = clock_steady_us() + (int64_t)BROKER_PATIENCE_MS * 1000;
    monitor_enter(&follower->lock);
    uint64_t before = follower->applied;
    while (follower->applied < sequence && monitor_wait_until(&follower->lock, until)) {
    }
    bool reached = follower->applied >= sequence;
    if (!reached) {
        follower->stalled = follower->applied == before;
        dp_problem_set(problem, DP_PROBLEM_UNAVAILABLE, NULL, "This node is behind the rest. Try again shortly. %s",
                       follower->trouble.error.detail);
    }
    monitor_leave(&follower->lock);
    return reached;
}

bool follower_catch_up(stream_follower *follower, dp_problem *problem) {
    jsStreamInfo *info = NULL;
    if (!describe_stream(follower, &info, problem)) {
        follower->stalled = true; /* the stream may have to be made again */
        return false;
    }
    uint64_t end = info->State.Msgs > 0 ? info->State.LastSeq : 0;
    jsStreamInfo_Destroy(info);
    return follower_await(follower, end, problem);
}
