#include "server/http/guard.h"

#include "server/base/file.h"

#include <arpa/inet.h>
#include <nettle/memops.h>
#include <string.h>
#include <strings.h>

enum {
    SHORTEST_TOKEN = 8
};

static bool read_tokens(access_guard *guard, const char *text, dp_problem *problem) {
    const char *path = guard->config->token_file;
    text += strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    for (text += strspn(text, " \t\r\n"); *text; text += strspn(text, " \t\r\n")) {
        size_t length = strcspn(text, " \t\r\n");
        if (*text != '#' && (length < SHORTEST_TOKEN || guard->token_count == GUARD_MOST_TOKENS)) {
            return dp_problem_set(problem, DP_PROBLEM_UNAVAILABLE, NULL,
                                  "%s must hold up to %d tokens of at least %d characters, in UTF-8. Make one with: "
                                  "openssl rand -hex 24",
                                  path, GUARD_MOST_TOKENS, SHORTEST_TOKEN);
        }
        if (*text != '#') {
            guard->tokens[guard->token_count++] = label_hash(text, length);
        }
        text += strcspn(text, "\r\n"); /* the rest of a line may say whose token it is */
    }
    return guard->token_count > 0 ||
           dp_problem_set(problem, DP_PROBLEM_UNAVAILABLE, NULL, "%s holds no token. Put one on each line.", path);
}

bool guard_init(access_guard *guard, const server_config *config, dp_problem *problem) {
    guard->config = config;
    dp_buffer text = {.limit = 1 << 20};
    bool read = !config->token_file ||
                (file_read(config->token_file, &text, problem) && read_tokens(guard, text.data, problem));
    dp_buffer_release(&text);
    return read;
}

static bool has_token(const access_guard *guard, const char *authorization) {
    if (!authorization || strncasecmp(authorization, "Bearer ", strlen("Bearer ")) != 0) {
        return false;
    }
    const char *token = authorization + strlen("Bearer");
    token += strspn(token, " ");
    label shown = label_hash(token, strcspn(token, " \t"));
    int found = 0;
    for (size_t i = 0; i < guard->token_count; i++) {
        found |= memeql_sec(shown.text, guard->tokens[i].text, sizeof shown.text);
    }
    return found;
}

/* The list has commas between its items, and may be NULL. "*" is everything. */
static bool is_listed(const char *list, const char *item) {
    for (const char *at = list; at && *(at += strspn(at, ", "));) {
        size_t span = strcspn(at, ", ");
        size_t length = span - (at[span - 1] == '/');
        if ((length == 1 && *at == '*') || (length == strlen(item) && strncasecmp(at, item, length) == 0)) {
            return true;
        }
        at += span;
    }
    return false;
}

bool guard_shares_with(const access_guard *guard, const char *origin) {
    return origin && is_listed(guard->config->cors_origin, origin);
}

/* A bare address cannot have been rebound, and neither can localhost. */
static bool is_own_host(const access_guard *guard, const char *host) {
    char name[256];
    bool bracketed = host[0] == '[';
    snprintf(name, sizeof name, "%.*s", (int)strcspn(host + bracketed, bracketed ? "]" : ":"), host + bracketed);
    struct in6_addr address;
    return inet_pton(bracketed ? AF_INET6 : AF_INET, name, &address) == 1 || strcasecmp(name, "localhost") == 0 ||
           strcasecmp(name, guard->config->host) == 0 || is_listed(guard->config->allow_host, name);
}

static bool is_foreign_page(const access_guard *guard, const guard_headers *headers) {
    if (headers->origin) {
        const char *authority = strstr(headers->origin, "://");
        bool is_own = authority && headers->host && strcasecmp(authority + strlen("://"), headers->host) == 0;
        return !is_own && !guard_shares_with(guard, headers->origin);
    }
    /* An image or a script tag sends no Origin. A link that the user follows shows the page nothing. */
    return headers->fetch_site && strstr(headers->fetch_site, "-site") &&
           !(headers->fetch_mode && strcmp(headers->fetch_mode, "navigate") == 0);
}

bool guard_admits(const access_guard *guard, const guard_headers *headers, dp_problem *problem) {
    if (guard->token_count > 0) {
        return has_token(guard, headers->authorization) ||
               dp_problem_set(problem, DP_PROBLEM_UNAUTHORIZED, NULL,
                              "%s Send \"Authorization: Bearer TOKEN\", with a token from the server's --token-file.",
                              headers->authorization ? "The token is not known." : "The request has no token.");
    }
    if (headers->host && !is_own_host(guard, headers->host)) {
        return dp_problem_set(problem, DP_PROBLEM_FORBIDDEN_HOST, NULL,
                              "Without a token the server does not answer to \"%.100s\". Use its address, or start it "
                              "with --allow-host or --token-file.",
                              headers->host);
    }
    return !is_foreign_page(guard, headers) ||
           dp_problem_set(problem, DP_PROBLEM_FORBIDDEN_ORIGIN, NULL,
                          "A page from %.100s may not use this server. Start it with --cors-origin to allow that.",
                          headers->origin ? headers->origin : "another site");
}
