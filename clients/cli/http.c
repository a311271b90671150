#include "clients/cli/http.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const char *setting(const char *given, const char *variable, const char *fallback) {
    const char *text = given ? given : getenv(variable);
    return text && text[0] ? text : fallback;
}

/* The server reads its tokens from the same kind of file, so blank lines and comments are passed over. */
static cli_exit read_token(const char *path, char **token) {
    FILE *file = fopen(path, "r");
    if (!file) {
        return report_error(CLI_USAGE, "Cannot read the token file %s: %s.", path, strerror(errno));
    }
    char line[4096];
    char word[sizeof line];
    while (!*token && fgets(line, sizeof line, file)) {
        if (sscanf(line, "%4095s", word) == 1 && word[0] != '#') {
            *token = strdup(word);
        }
    }
    fclose(file);
    return *token ? CLI_OK : report_error(CLI_USAGE, "The token file %s holds no token.", path);
}

cli_exit client_open(cli_client *client) {
    const cli_arguments *arguments = &client->arguments;
    client->json = arguments_value(arguments, "--json") != NULL;
    client->server = setting(arguments_value(arguments, "--server"), "DELTAPLAN_URL", "http://127.0.0.1:8080");
    curl_global_init(CURL_GLOBAL_DEFAULT);
    const char *token_file = arguments_value(arguments, "--token-file");
    if (token_file) {
        return read_token(token_file, &client->token);
    }
    const char *token = setting(NULL, "DELTAPLAN_TOKEN", NULL);
    client->token = token ? strndup(token, strcspn(token, "\r\n")) : NULL;
    return CLI_OK;
}

void client_close(cli_client *client) {
    free(client->token);
    curl_global_cleanup();
}

static size_t keep_reply(char *bytes, size_t size, size_t count, void *context) {
    dp_buffer *reply = context;
    dp_buffer_append(reply, bytes, size * count);
    return reply->status == DP_OK ? size * count : 0;
}

static void append_escaped(cli_call *call, const char *prefix, const char *text) {
    char *escaped = curl_easy_escape(call->curl, text, 0);
    dp_buffer_format(&call->url, "%s%s", prefix, escaped ? escaped : "");
    call->url.status = escaped ? call->url.status : DP_NO_MEMORY;
    curl_free(escaped);
}

void call_begin(cli_call *call, const cli_client *client, const char *method, const char *collection, const char *id,
                const char *action) {
    *call = (cli_call){
        .client = client, .curl = curl_easy_init(), .url = {.limit = 1 << 16}, .reply = {.limit = CLI_MAX_REPLY_BYTES}};
    size_t length = strlen(client->server);
    dp_buffer_append(&call->url, client->server, length - (client->server[length - 1] == '/'));
    dp_buffer_format(&call->url, "/v1/%s", collection);
    if (id) {
        append_escaped(call, "/", id);
    }
    if (action) {
        append_escaped(call, "/", action);
    }
    curl_easy_setopt(call->curl, CURLOPT_CUSTOMREQUEST, method);
    curl_easy_setopt(call->curl, CURLOPT_PATH_AS_IS, 1L);
    curl_easy_setopt(call->curl, CURLOPT_USERAGENT, "deltaplan/" CLI_VERSION);
    curl_easy_setopt(call->curl, CURLOPT_CONNECTTIMEOUT, 10L);
    curl_easy_setopt(call->curl, CURLOPT_TCP_KEEPALIVE, 1L);
    curl_easy_setopt(call->curl, CURLOPT_ERRORBUFFER, call->failure);
    curl_easy_setopt(call->curl, CURLOPT_WRITEFUNCTION, keep_reply);
    curl_easy_setopt(call->curl, CURLOPT_WRITEDATA, &call->reply);
    const char *ca_file = arguments_value(&client->arguments, "--ca-file");
    if (ca_file) {
        curl_easy_setopt(call->curl, CURLOPT_CAINFO, ca_file);
    }
    if (client->token) {
        curl_easy_setopt(call->curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        curl_easy_setopt(call->curl, CURLOPT_XOAUTH2_BEARER, client->token);
    }
}

void call_end(cli_call *call) {
    curl_easy_cleanup(call->curl);
    curl_slist_free_all(call->headers);
    dp_buffer_release(&call->url);
    dp_buffer_release(&call->reply);
}

void call_query(cli_call *call, const char *name, const char *value) {
    append_escaped(call, call->has_query ? "&" : "?", name);
    append_escaped(call, "=", value);
    call->has_query = true;
}

void call_header(cli_call *call, const char *header) {
    struct curl_slist *headers = curl_slist_append(call->headers, header);
    call->headers = headers ? headers : call->headers;
    call->url.status = headers ? call->url.status : DP_NO_MEMORY;
}

void call_query_options(cli_call *call) {
    const cli_arguments *arguments = &call->client->arguments;
    for (const cli_argument *at = arguments->items; at < arguments->items + arguments->count; at++) {
        if (!at->option || at->option->kind != OPTION_QUERY) {
            continue;
        }
        if (at->option->target) {
            call_query(call, at->option->target, at->value);
            continue;
        }
        char name[64];
        const char *equals = strchr(at->value, '=');
        snprintf(name, sizeof name, "%.*s", (int)strcspn(at->value, "="), at->value);
        call_query(call, name, equals ? equals + 1 : "");
    }
}

CURLcode call_transfer(cli_call *call) {
    if (!call->curl || call->url.status != DP_OK) {
        return call->url.status == DP_TOO_LARGE ? CURLE_URL_MALFORMAT : CURLE_OUT_OF_MEMORY;
    }
    curl_easy_setopt(call->curl, CURLOPT_URL, call->url.data);
    curl_easy_setopt(call->curl, CURLOPT_HTTPHEADER, call->headers);
    CURLcode result = curl_easy_perform(call->curl);
    curl_easy_getinfo(call->curl, CURLINFO_RESPONSE_CODE, &call->status);
    return result;
}

static json_t *parse_reply(const cli_call *call) {
    return call->reply.data ? json_loadb(call->reply.data, call->reply.length, 0, NULL) : NULL;
}

static cli_exit report_stranger(const cli_call *call) {
    return report_error(CLI_UNREACHABLE,
                        "%s answered with HTTP %ld, but not as a deltaplan server does. Check --server.",
                        call->client->server, call->status);
}

static cli_exit report_refusal(const cli_call *call) {
    json_t *problem = parse_reply(call);
    if (!member_text(problem, "detail")[0]) {
        json_decref(problem);
        return report_stranger(call);
    }
    if (call->client->json) {
        report_json(problem);
    }
    report_error(CLI_REFUSED, "%s (%s)", member_text(problem, "detail"), member_text(problem, "code"));
    const json_t *nearest = json_object_get(problem, "nearest_free");
    if (json_is_array(nearest)) {
        const char *field = member_text(problem, "field");
        report_line(stderr, "Try --%.*s %s", (int)strcspn(field, ".["), field, numbers_text(nearest, ",").text);
    }
    if (call->status == 401) {
        report_line(stderr, "Set DELTAPLAN_TOKEN, or give --token-file FILE.");
    }
    json_decref(problem);
    return CLI_REFUSED;
}

cli_exit call_check(const cli_call *call, CURLcode result) {
    if (call->status >= 300) {
        return report_refusal(call);
    }
    if (result != CURLE_OK) {
        report_error(CLI_UNREACHABLE, "No answer from %s: %s", call->client->server,
                     call->failure[0] ? call->failure : curl_easy_strerror(result));
        if (result == CURLE_COULDNT_CONNECT || result == CURLE_COULDNT_RESOLVE_HOST) {
            report_line(stderr, "Start deltaplan-server, or name a server with --server URL or DELTAPLAN_URL.");
        }
        return CLI_UNREACHABLE;
    }
    return CLI_OK;
}

cli_exit call_json(cli_call *call, json_t **reply) {
    cli_exit code = call_check(call, call_transfer(call));
    *reply = NULL;
    if (code == CLI_OK && call->status != 204) {
        *reply = parse_reply(call);
        code = *reply ? CLI_OK : report_stranger(call);
    }
    call_end(call);
    return code;
}

cli_exit client_json(const cli_client *client, const char *method, const char *collection, const char *id,
                     const char *action, json_t **reply) {
    cli_call call;
    call_begin(&call, client, method, collection, id, action);
    return call_json(&call, reply);
}
