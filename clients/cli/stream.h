/* Follows a plan's server-sent events to their end, and resumes after the last whole event when the link drops. */
#ifndef CLIENTS_CLI_STREAM_H
#define CLIENTS_CLI_STREAM_H

#include "clients/cli/http.h"

typedef struct cli_stream {
    const cli_client *client;
    const char *plan_id;
    double retry_s;
    bool cancel_on_interrupt; /* the first Ctrl-C then cancels the plan, and the stream runs on to its end */
    void (*on_event)(const cli_client *client, const char *name, json_t *data);
} cli_stream;

/* On CLI_OK, `plan` is the finished plan, which the caller owns. */
cli_exit stream_follow(const cli_stream *stream, json_t **plan);

#endif
