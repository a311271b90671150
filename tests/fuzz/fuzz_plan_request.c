/* A plan request, through parsing and validation. Whatever it holds, a refusal must be JSON with a status of 4xx. */
#include "api/plan_request.h"

#include <stdlib.h>

static const char PREVIOUS[] = "{\"segments\":[{\"duration\":2,\"x\":[1,1],\"y\":[1],\"z\":[1]}]}";

static dp_map *make_map(int dimensions) {
    dp_map *map;
    dp_map_layout layout = {.dimensions = dimensions, .size = {20, 20, dimensions == 3 ? 8 : 1}, .resolution = 0.5};
    if (dp_map_create(&layout, DP_CELL_FREE, &map, NULL) != DP_OK) {
        abort();
    }
    dp_map_fill(map, (int[]){8, 8, 0}, (int[]){12, 12, 4}, DP_CELL_OCCUPIED);
    dp_map_fill(map, (int[]){0, 16, 0}, (int[]){4, 20, 8}, DP_CELL_UNKNOWN);
    dp_map_set_anchor(map, &(dp_fix){47, 8, 400});
    dp_map_seal(map);
    return map;
}

static void check_refusal(const dp_problem *problem) {
    dp_buffer text = {.limit = 8192};
    dp_problem_write(&text, problem);
    json_t *json = json_loads(text.data, 0, NULL);
    if (!json || dp_problem_status(problem) / 100 != 4 || !problem->error.detail[0]) {
        abort();
    }
    json_decref(json);
    dp_buffer_release(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static dp_map *maps[2];
    for (int i = 0; i < 2; i++) {
        maps[i] = maps[i] ? maps[i] : make_map(2 + i);
        dp_plan_request plan = {0};
        dp_problem problem = {0};
        if (!dp_plan_request_parse(&plan, (const char *)bytes, size, &problem) ||
            !dp_plan_request_resolve(&plan, maps[i], PREVIOUS, &problem) ||
            !dp_plan_request_validate(&plan, maps[i], &problem)) {
            check_refusal(&problem);
        }
        dp_plan_request_release(&plan);
    }
    return 0;
}
