/* Who may use the server. With tokens, whoever shows one. Without, any program that can connect, but no foreign web
 * page: its requests give it away by Origin, by Sec-Fetch-Site or, if it rebinds its DNS name to us, by Host. */
#ifndef SERVER_HTTP_GUARD_H
#define SERVER_HTTP_GUARD_H

#include "server/base/label.h"
#include "server/config.h"

enum {
    GUARD_MOST_TOKENS = 1000
};

typedef struct access_guard {
    const server_config *config;
    label tokens[GUARD_MOST_TOKENS]; /* hashed, so that all are compared over one length */
    size_t token_count;
} access_guard;

/* Each may be NULL. */
typedef struct guard_headers {
    const char *authorization, *host, *origin, *fetch_site, *fetch_mode;
} guard_headers;

bool guard_init(access_guard *guard, const server_config *config, dp_problem *problem);
bool guard_admits(const access_guard *guard, const guard_headers *headers, dp_problem *problem);

/* Whether --cors-origin lets pages from there read replies. */
bool guard_shares_with(const access_guard *guard, const char *origin);

#endif
