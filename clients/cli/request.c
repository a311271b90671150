/* Turns options into a plan's JSON request. Only the syntax is checked here; the server judges the meaning. */
#include "clients/cli/commands.h"

#include "api/field.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_REQUEST_BYTES ((size_t)64 << 20)

/* Reads a number that ends at a comma or with the text, and steps past that. NULL if there is none. */
static json_t *take_number(const char **text) {
    char *end = NULL;
    double number = strtod(*text, &end);
    if (end == *text || !isfinite(number) || (*end && (*end != ',' || !end[1]))) {
        return NULL;
    }
    *text = end + (*end == ',');
    return json_real(number);
}

static json_t *parse_number(const char *text) {
    return strchr(text, ',') ? NULL : take_number(&text);
}

static json_t *parse_numbers(const char *text) {
    json_t *numbers = json_array();
    do {
        if (json_array_append_new(numbers, take_number(&text)) != 0) {
            json_decref(numbers);
            return NULL;
        }
    } while (*text);
    return numbers;
}

static json_t *parse_point(const char *text) {
    if (!strchr(text, '=')) {
        return json_pack("{s:o}", "position", parse_numbers(text));
    }
    json_t *point = json_object();
    while (*text) {
        const char *name = text + strspn(text, " ");
        size_t length = strcspn(name, "=");
        text = name + length + (name[length] == '=');
        if (json_object_setn_new(point, name, length, take_number(&text)) != 0) {
            json_decref(point);
            return NULL;
        }
    }
    return point;
}

/* What is not JSON is text, so that --set unknown=free needs no quotes. */
static json_t *parse_field(const char *text) {
    const char *equals = strchr(text, '=');
    json_t *value = equals ? json_loads(equals + 1, JSON_DECODE_ANY, NULL) : NULL;
    return value || !equals ? value : json_string(equals + 1);
}

/* The object that holds the last name of a dotted path, made where it is missing. `path` moves on to that name. */
static json_t *find_holder(json_t *request, const char **path) {
    json_t *holder = request;
    for (size_t length = strcspn(*path, ".="); (*path)[length] == '.'; length = strcspn(*path, ".=")) {
        if (!json_is_object(json_object_getn(holder, *path, length))) {
            json_object_setn_new(holder, *path, length, json_object());
        }
        holder = json_object_getn(holder, *path, length);
        *path += length + 1;
    }
    return holder;
}

/* Takes `value` over. */
static bool set_field(json_t *request, const char *path, json_t *value) {
    json_t *holder = find_holder(request, &path);
    return json_object_setn_new(holder, path, strcspn(path, "="), value) == 0;
}

/* Moves a point, and keeps what else is said of it, such as its velocity. */
static bool set_point(json_t *request, const char *name, json_t *point) {
    json_t *before = json_object_get(request, name);
    for (const char *const *key = DP_NAMES("position", "lat", "lon", "alt", "height"); *key; key++) {
        json_object_del(before, *key);
    }
    json_object_update_missing(point, before);
    return set_field(request, name, point);
}

static bool add_point(json_t *request, const char *name, json_t *point) {
    if (!json_is_array(json_object_get(request, name))) {
        set_field(request, name, json_array());
    }
    return json_array_append_new(json_object_get(request, name), point) == 0;
}

static bool apply_option(json_t *request, const cli_option *option, const char *text) {
    switch (option->kind) {
    case OPTION_TEXT:
        return set_field(request, option->target, json_string(text));
    case OPTION_NUMBER:
        return set_field(request, option->target, parse_number(text));
    case OPTION_NUMBERS:
        return set_field(request, option->target, parse_numbers(text));
    case OPTION_POINT:
        return set_point(request, option->target, parse_point(text));
    case OPTION_POINTS:
        return add_point(request, option->target, parse_point(text));
    case OPTION_FIELD:
        return set_field(request, text, parse_field(text));
    default:
        return true;
    }
}

static cli_exit read_request(const char *path, json_t **request) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!file) {
        return report_error(CLI_USAGE, "Cannot read %s: %s.", path, strerror(errno));
    }
    dp_buffer text = {.limit = MAX_REQUEST_BYTES};
    char block[16384];
    while (text.status == DP_OK && !feof(file) && !ferror(file)) {
        dp_buffer_append(&text, block, fread(block, 1, sizeof block, file));
    }
    fclose(file);
    dp_error error = {0};
    if (dp_buffer_check(&text, &error) == DP_OK) {
        *request = dp_json_parse(text.data ? text.data : "", text.length, DP_INVALID_REQUEST, &error);
    }
    dp_buffer_release(&text);
    if (!json_is_object(*request)) {
        return report_error(CLI_USAGE, "%s is no request. %s", path, *request ? "It must be an object." : error.detail);
    }
    return CLI_OK;
}

cli_exit request_build(const cli_arguments *arguments, json_t **request) {
    const char *path = arguments_value(arguments, "--request");
    *request = path ? NULL : json_object();
    if (path && read_request(path, request) != CLI_OK) {
        return CLI_USAGE;
    }
    const char *map = arguments_operand(arguments, 0);
    if (map) {
        set_field(*request, "map", json_string(map));
    }
    for (const cli_argument *at = arguments->items; at < arguments->items + arguments->count; at++) {
        if (at->option && !apply_option(*request, at->option, at->value)) {
            bool is_point = at->option->kind == OPTION_POINT || at->option->kind == OPTION_POINTS;
            return report_error(CLI_USAGE, "Cannot read \"%s\". Write %s %s", at->value, at->option->flag,
                                is_point ? "X,Y[,Z] or lat=..,lon=..,height=.." : at->option->value_name);
        }
    }
    if (!json_object_get(*request, "map") || !json_object_get(*request, "goal")) {
        return report_error(CLI_USAGE, "Say where to fly: deltaplan plan MAP --start X,Y[,Z] --goal X,Y[,Z]");
    }
    return CLI_OK;
}
