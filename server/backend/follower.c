#include "server/backend/follower.h"

#include "server/backend/journal.h"
#include "server/base/log.h"

#include <string.h>

enum {
    BATCH = 64
};

static const char *stream_of(const stream_follower *follower) {
    return follower->follows_maps ? MAPS_STREAM : PLANS_STREAM;
}

static bool describe_stream(stream_follower *follower, jsStreamInfo **info, dp_problem *problem) {
    return broker_is_there(follower->broker, problem) &&
           broker_check(js_GetStreamInfo(info, follower->broker->jetstream, stream_of(follower), NULL, NULL), problem);
}

static void set_applied(stream_follower *follower, int64_t stream_created, uint64_t sequence) {
    monitor_enter(&follower->lock);
    follower->stream_created = stream_created;
    follower->applied = sequence;
    follower->trouble = (dp_problem){0};
    monitor_leave_changed(&follower->lock);
}

static bool forget_lost_stream(stream_follower *follower, dp_problem *problem) {
    jsStreamInfo *info = NULL;
    if (!describe_stream(follower, &info, problem)) {
        return false;
    }
    bool is_lost =
        follower->applied > 0 && (info->State.LastSeq < follower->applied || info->Created != follower->stream_created);
    bool ready = !is_lost || store_clear(follower->store, follower->follows_maps, problem);
    if (ready) {
        set_applied(follower, info->Created, is_lost ? 0 : follower->applied);
    }
    if (is_lost) {
        log_line("the broker has lost %s; reading it anew", stream_of(follower));
    }
    jsStreamInfo_Destroy(info);
    return ready;
}

/* A consumer of our own, which the broker drops once we stop pulling from it. */
typedef struct stream_reading {
    label consumer;
    uint64_t received; /* the consumer's own sequence, in which a gap means a lost message */
    int awaited;       /* of the messages that were last asked for */
    int64_t heard;     /* on the steady clock */
} stream_reading;

static bool begin_reading(stream_follower *follower, stream_reading *reading, dp_problem *problem) {
    if (!broker_prepare(follower->broker, problem) || !forget_lost_stream(follower, problem)) {
        return false;
    }
    jsConsumerConfig config;
    jsConsumerConfig_Init(&config);
    config.DeliverPolicy = js_DeliverByStartSequence;
    config.OptStartSeq = follower->applied + 1;
    config.AckPolicy = js_AckNone;
    config.InactiveThreshold = (int64_t)4 * BROKER_PATIENCE_MS * 1000000;
    config.MemoryStorage = true;
    config.Replicas = 1;
    jsConsumerInfo *info = NULL;
    bool begun = broker_check(
        js_AddConsumer(&info, follower->broker->jetstream, stream_of(follower), &config, NULL, NULL), problem);
    *reading = (stream_reading){.consumer = label_from(begun ? info->Name : NULL), .heard = clock_steady_us()};
    jsConsumerInfo_Destroy(info);
    return begun;
}

/* Gives a NULL message if none comes in time. */
static bool await_message(stream_follower *follower, stream_reading *reading, int64_t wait_ms, natsMsg **message,
                          dp_problem *problem) {
    natsStatus status = NATS_OK;
    if (reading->awaited <= 0 && wait_ms > 0) {
        status = broker_pull(follower->broker, stream_of(follower), reading->consumer.text, BATCH, &follower->inbox);
        reading->awaited = BATCH;
        reading->heard = clock_steady_us();
    }
    status = status == NATS_OK ? natsSubscription_NextMsg(message, follower->inbox.messages, wait_ms) : status;
    bool is_overdue = wait_ms > 0 && clock_steady_us() - reading->heard > (int64_t)BROKER_PATIENCE_MS * 1000;
    return (status == NATS_TIMEOUT && !is_overdue) || broker_check(status, problem);
}

/* Advances `sequence`, unless the message only ends an answer or is left over from an earlier consumer. */
static bool read_message(stream_follower *follower, stream_reading *reading, natsMsg *message, uint64_t *sequence,
                         journal_record *record, dp_problem *problem) {
    const char *reply = natsMsg_GetReply(message);
    if (!reply || !reply[0]) {
        reading->awaited = 0;
        return true;
    }
    jsMsgMetaData *facts = NULL;
    bool good = broker_check(natsMsg_GetMetaData(&facts, message), problem);
    if (good && strcmp(facts->Consumer, reading->consumer.text) == 0) {
        good = broker_check(facts->Sequence.Consumer == ++reading->received ? NATS_OK : NATS_MISMATCH, problem) &&
               journal_receive(follower->broker, message, record, problem);
        reading->awaited--;
        reading->heard = clock_steady_us();
        *sequence = facts->Sequence.Stream;
    }
    jsMsgMetaData_Destroy(facts);
    return good;
}

/* Applies what has come, in one transaction. It waits a moment if nothing has. */
static bool apply_batch(stream_follower *follower, stream_reading *reading, dp_problem *problem) {
    journal_record records[BATCH];
    size_t count = 0;
    uint64_t sequence = follower->applied;
    bool good = true;
    for (int taken = 0; good && taken < BATCH; taken++) {
        natsMsg *message = NULL;
        good = await_message(follower, reading, taken == 0 ? BROKER_RETRY_MS : 0, &message, problem);
        if (!message) {
            break;
        }
        journal_record record = {0};
        good = read_message(follower, reading, message, &sequence, &record, problem);
        if (record.facts) {
            records[count++] = record;
        }
        natsMsg_Destroy(message);
    }
    good = good && (count == 0 || store_apply(follower->store, records, count, problem));
    for (size_t i = 0; i < count; i++) {
        record_release(&records[i]);
    }
    if (good && sequence != follower->applied) {
        set_applied(follower, follower->stream_created, sequence);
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

/* After any trouble it reads anew from the last record that it applied, so none is missed or applied twice. */
static void *follow(void *argument) {
    stream_follower *follower = argument;
    while (!follower->quitting) {
        dp_problem problem = {0};
        stream_reading reading;
        uint64_t reconnects = broker_count_reconnects(follower->broker);
        follower->stalled = false;
        bool good = begin_reading(follower, &reading, &problem);
        while (good && !follower->quitting && !follower->stalled &&
               broker_count_reconnects(follower->broker) == reconnects) {
            good = apply_batch(follower, &reading, &problem);
        }
        if (!good) {
            report_trouble(follower, &problem);
        }
    }
    nats_ReleaseThreadMemory();
    return NULL;
}

bool follower_start(stream_follower *follower, dp_problem *problem) {
    if (!broker_open_inbox(follower->broker, NULL, &follower->inbox, problem)) {
        return false;
    }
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

/* A sequence means nothing in a stream that has since been made anew. A `stream_created` of 0 is the present one. */
static bool has_reached(const stream_follower *follower, int64_t stream_created, uint64_t sequence) {
    return follower->applied >= sequence && (stream_created == 0 || stream_created == follower->stream_created);
}

static bool await_place(stream_follower *follower, int64_t stream_created, uint64_t sequence, dp_problem *problem) {
    int64_t until = clock_steady_us() + (int64_t)BROKER_PATIENCE_MS * 1000;
    monitor_enter(&follower->lock);
    while (!has_reached(follower, stream_created, sequence) && clock_steady_us() < until) {
        /* If the last message was lost, no gap will show it. Reading anew is cheap. */
        if (!monitor_wait_until(&follower->lock, clock_steady_us() + (int64_t)BROKER_PULL_MS * 1000)) {
            follower->stalled = true;
        }
    }
    bool reached = has_reached(follower, stream_created, sequence);
    if (!reached) {
        dp_problem_set(problem, DP_PROBLEM_UNAVAILABLE, NULL, "This node is behind the rest. Try again shortly. %s",
                       follower->trouble.error.detail);
    }
    monitor_leave(&follower->lock);
    return reached;
}

bool follower_await(stream_follower *follower, uint64_t sequence, dp_problem *problem) {
    return await_place(follower, 0, sequence, problem);
}

bool follower_catch_up(stream_follower *follower, dp_problem *problem) {
    jsStreamInfo *info = NULL;
    if (!describe_stream(follower, &info, problem)) {
        follower->stalled = true; /* the stream may have to be made again */
        return false;
    }
    bool reached = await_place(follower, info->Created, info->State.Msgs > 0 ? info->State.LastSeq : 0, problem);
    jsStreamInfo_Destroy(info);
    return reached;
}
