#include "clients/cli/arguments.h"

#include "api/suggest.h"

#include <stdlib.h>
#include <string.h>

// clang-format off
static const cli_option OPTIONS[] = {
    {"--id", "NAME", GROUP_UPLOAD, OPTION_OWN, NULL, "The map's name; an older map of that name is replaced (the file's)"},
    {"--resolution", "M", GROUP_UPLOAD, OPTION_QUERY, "resolution", "A cell's edge"},
    {"--origin", "X,Y[,Z]", GROUP_UPLOAD, OPTION_QUERY, "origin", "The lowest corner"},
    {"--z-min", "M", GROUP_UPLOAD, OPTION_QUERY, "z_min", "The bottom; with --z-max it extrudes a 2D map"},
    {"--z-max", "M", GROUP_UPLOAD, OPTION_QUERY, "z_max", "The top"},
    {"--crs", "CRS", GROUP_UPLOAD, OPTION_QUERY, "crs", "The file's coordinate system, such as EPSG:25832"},
    {"--anchor", "LAT,LON,ALT", GROUP_UPLOAD, OPTION_QUERY, "anchor", "Where a local map lies on Earth"},
    {"--format", "NAME", GROUP_UPLOAD, OPTION_QUERY, "format", "The file's format (told from its bytes)"},
    {"--option", "NAME=VALUE", GROUP_UPLOAD, OPTION_QUERY, NULL, "Any other upload option"},

    {"--start", "POINT", GROUP_REQUEST, OPTION_POINT, "start", "X,Y[,Z], or lat=..,lon=..,height=.. (or alt=..)"},
    {"--goal", "POINT", GROUP_REQUEST, OPTION_POINT, "goal", "Likewise"},
    {"--via", "POINT", GROUP_REQUEST, OPTION_POINTS, "via", "A point to pass on the way; repeat it for more"},
    {"--start-velocity", "X,Y[,Z]", GROUP_REQUEST, OPTION_NUMBERS, "start.velocity", "For a moving start, in m/s"},
    {"--vehicle", "NAME", GROUP_REQUEST, OPTION_TEXT, "vehicle.preset", "px4, ardupilot or crazyflie"},
    {"--radius", "M", GROUP_REQUEST, OPTION_NUMBER, "vehicle.radius", "The distance to keep from obstacles"},
    {"--max-speed", "M/S", GROUP_REQUEST, OPTION_NUMBER, "vehicle.max_speed", "The horizontal speed limit"},
    {"--max-acceleration", "M/S2", GROUP_REQUEST, OPTION_NUMBER, "vehicle.max_acceleration", "The horizontal acceleration limit"},
    {"--z-min", "M", GROUP_REQUEST, OPTION_NUMBER, "z_min", "Fly no lower"},
    {"--z-max", "M", GROUP_REQUEST, OPTION_NUMBER, "z_max", "Fly no higher"},
    {"--unknown", "blocked|free", GROUP_REQUEST, OPTION_TEXT, "unknown", "What unmapped space counts as (blocked)"},
    {"--budget-ms", "MS", GROUP_REQUEST, OPTION_NUMBER, "time_budget_ms", "How long to improve the trajectory"},
    {"--set", "FIELD=VALUE", GROUP_REQUEST, OPTION_FIELD, NULL, "Any field of the request, such as planner.order=2"},
    {"--request", "FILE", GROUP_REQUEST, OPTION_OWN, NULL, "A JSON request that the options add to; - is standard input"},

    {"--output", "FILE", GROUP_OUTPUT, OPTION_OWN, NULL, "(-o) Save the trajectory, in the ending's format; may be repeated"},
    {"--format", "NAME", GROUP_EXPORT, OPTION_OWN, NULL, "Save in this format, whatever the ending"},
    {"--dt", "S", GROUP_EXPORT, OPTION_OWN, NULL, "The time between samples, in formats that have them"},
    {"--option", "NAME=VALUE", GROUP_EXPORT, OPTION_QUERY, NULL, "Any other export option"},

    {"--retry-s", "S", GROUP_STREAM, OPTION_OWN, NULL, "How long to try to resume a dropped stream (30)"},
    {"--limit", "N", GROUP_LIST, OPTION_OWN, NULL, "List no more than this many (all maps, 20 plans)"},

    {"--server", "URL", GROUP_COMMON, OPTION_OWN, NULL, "The server ($DELTAPLAN_URL, or http://127.0.0.1:8080)"},
    {"--token-file", "FILE", GROUP_COMMON, OPTION_OWN, NULL, "Its first line is the bearer token ($DELTAPLAN_TOKEN)"},
    {"--ca-file", "FILE", GROUP_COMMON, OPTION_OWN, NULL, "Trust this PEM certificate for HTTPS"},
    {"--json", NULL, GROUP_COMMON, OPTION_OWN, NULL, "Print the server's JSON, one value to a line"},
    {"--help", NULL, GROUP_COMMON, OPTION_OWN, NULL, "(-h) Print this"},
};
// clang-format on

#define OPTION_COUNT (sizeof OPTIONS / sizeof *OPTIONS)

static const cli_option *find_option(const char *word, unsigned groups) {
    char flag[48];
    const char *long_word = strcmp(word, "-o") == 0 ? "--output" : strcmp(word, "-h") == 0 ? "--help" : word;
    snprintf(flag, sizeof flag, "%.*s", (int)strcspn(long_word, "="), long_word);
    const char *flags[OPTION_COUNT + 1] = {0};
    size_t count = 0;
    for (const cli_option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        if (option->group & groups) {
            if (strcmp(option->flag, flag) == 0) {
                return option;
            }
            flags[count++] = option->flag;
        }
    }
    report_error(CLI_USAGE, "This command has no option %s. %s", flag, dp_suggest(flag, flags).text);
    return NULL;
}

cli_exit arguments_parse(int count, char **words, unsigned groups, cli_arguments *arguments) {
    *arguments = (cli_arguments){.items = calloc((size_t)count + 1, sizeof(cli_argument))};
    if (!arguments->items) {
        return report_error(CLI_USAGE, "There is no memory for the arguments.");
    }
    bool only_operands = false;
    for (int i = 0; i < count; i++) {
        const char *word = words[i];
        if (!only_operands && strcmp(word, "--") == 0) {
            only_operands = true;
            continue;
        }
        cli_argument argument = {.value = word};
        if (!only_operands && word[0] == '-' && word[1]) {
            argument.option = find_option(word, groups);
            if (!argument.option) {
                return CLI_USAGE;
            }
            const char *equals = strchr(word, '=');
            const char *value_name = argument.option->value_name;
            if (!value_name && equals) {
                return report_error(CLI_USAGE, "%s takes no value.", argument.option->flag);
            }
            if (value_name && !equals && i + 1 == count) {
                return report_error(CLI_USAGE, "%s needs a value: %s %s", word, word, value_name);
            }
            argument.value = !value_name ? "" : equals ? equals + 1 : words[++i];
        }
        arguments->items[arguments->count++] = argument;
    }
    return CLI_OK;
}

const char *arguments_value(const cli_arguments *arguments, const char *flag) {
    for (size_t i = arguments->count; i-- > 0;) {
        const cli_option *option = arguments->items[i].option;
        if (option && strcmp(option->flag, flag) == 0) {
            return arguments->items[i].value;
        }
    }
    return NULL;
}

const char *arguments_operand(const cli_arguments *arguments, size_t index) {
    for (size_t i = 0; i < arguments->count; i++) {
        if (!arguments->items[i].option && index-- == 0) {
            return arguments->items[i].value;
        }
    }
    return NULL;
}

cli_exit arguments_amount(const cli_arguments *arguments, const char *flag, double *number) {
    const char *text = arguments_value(arguments, flag);
    if (!text) {
        return CLI_OK;
    }
    char *end = NULL;
    *number = strtod(text, &end);
    bool valid = end != text && !*end && *number >= 0;
    return valid ? CLI_OK : report_error(CLI_USAGE, "%s takes a number from 0 up, not \"%s\".", flag, text);
}

void arguments_print_options(FILE *out, unsigned groups) {
    for (const cli_option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        if (option->group & groups) {
            fprintf(out, "  %s %-*s%s\n", option->flag, 26 - (int)strlen(option->flag),
                    option->value_name ? option->value_name : "", option->help);
        }
    }
}
