/* The commands that list, describe and delete what the server holds. */
#include "clients/cli/commands.h"

#include <math.h>
#include <string.h>

typedef struct listing {
    const char *collection, *heading, *when_empty;
    double limit;
    void (*print_row)(const json_t *item);
} listing;

static void print_item(const cli_client *client, const listing *kind, const json_t *item, size_t index) {
    if (client->json) {
        report_json(item);
        return;
    }
    if (index == 0) {
        report_line(stdout, "%s", kind->heading);
    }
    kind->print_row(item);
}

static cli_exit list(const cli_client *client, listing kind) {
    cli_exit code = arguments_amount(&client->arguments, "--limit", &kind.limit);
    json_t *page = NULL;
    size_t count = 0;
    for (bool more = code == CLI_OK; more && (double)count < kind.limit;) {
        cli_call call;
        call_begin(&call, client, "GET", kind.collection, NULL, NULL);
        if (page) {
            call_query(&call, "after", member_text(page, "next"));
        }
        json_decref(page);
        code = call_json(&call, &page);
        const json_t *items = json_object_get(page, kind.collection);
        for (size_t i = 0; i < json_array_size(items) && (double)count < kind.limit; i++) {
            print_item(client, &kind, json_array_get(items, i), count++);
        }
        more = member_text(page, "next")[0];
    }
    json_decref(page);
    if (code == CLI_OK && count == 0 && kind.limit > 0) {
        report_line(stderr, "%s", kind.when_empty);
    }
    return code;
}

static void print_map_row(const json_t *map) {
    report_line(stdout, "%-28s %7.0f  %-10s %-18s %g m", member_text(map, "id"), member_number(map, "version"),
                member_text(map, "format"), numbers_text(json_object_get(map, "size"), " x ").text,
                member_number(map, "resolution"));
}

static void print_plan_row(const json_t *plan) {
    char cost[32] = "-";
    if (!isnan(member_number(plan, "cost"))) {
        snprintf(cost, sizeof cost, "%.2f", member_number(plan, "cost"));
    }
    report_line(stdout, "%-28s %-20s %-10s %9s  %s", member_text(plan, "id"), member_text(plan, "map"),
                member_text(plan, "status"), cost, member_text(plan, "reason"));
}

void describe_map(const cli_client *client, const json_t *map) {
    if (client->json) {
        report_json(map);
        return;
    }
    const json_t *bounds = json_object_get(map, "bounds");
    const json_t *cells = json_object_get(map, "cells");
    report_line(stdout, "Map %s, version %.0f (%s)", member_text(map, "id"), member_number(map, "version"),
                member_text(map, "format"));
    report_line(stdout, "  cells   %s at %g m: %.0f occupied, %.0f free, %.0f unknown",
                numbers_text(json_object_get(map, "size"), " x ").text, member_number(map, "resolution"),
                member_number(cells, "occupied"), member_number(cells, "free"), member_number(cells, "unknown"));
    report_line(stdout, "  bounds  %s to %s", numbers_text(json_object_get(bounds, "min"), ",").text,
                numbers_text(json_object_get(bounds, "max"), ",").text);
    const json_t *place = json_object_get(map, "georeference");
    if (json_is_object(place)) {
        report_line(stdout, "  anchor  lat=%.7f,lon=%.7f,alt=%g", member_number(place, "lat"),
                    member_number(place, "lon"), member_number(place, "alt"));
    }
    report_warnings(map);
}

cli_exit command_maps(const cli_client *client) {
    const char *id = arguments_operand(&client->arguments, 0);
    if (!id) {
        return list(client,
                    (listing){"maps", "MAP                          VERSION  FORMAT     CELLS              EDGE",
                              "There are no maps. Add one with: deltaplan upload FILE", INFINITY, print_map_row});
    }
    json_t *map = NULL;
    cli_exit code = client_json(client, "GET", "maps", id, NULL, &map);
    if (code == CLI_OK) {
        describe_map(client, map);
    }
    json_decref(map);
    return code;
}

cli_exit command_plans(const cli_client *client) {
    return list(client,
                (listing){"plans", "PLAN                         MAP                  STATUS          COST  REASON",
                          "There are no plans.", 20, print_plan_row});
}

cli_exit command_delete(const cli_client *client) {
    const char *kind = arguments_operand(&client->arguments, 0);
    const char *id = arguments_operand(&client->arguments, 1);
    bool is_map = strcmp(kind, "map") == 0;
    if (!is_map && strcmp(kind, "plan") != 0) {
        return report_error(CLI_USAGE, "Write \"delete map ID\" or \"delete plan ID\".");
    }
    json_t *reply = NULL;
    cli_exit code = client_json(client, "DELETE", is_map ? "maps" : "plans", id, NULL, &reply);
    json_decref(reply);
    if (code == CLI_OK) {
        report_line(stderr, "Deleted the %s %s.", kind, id);
    }
    return code;
}
