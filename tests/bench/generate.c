/* Seeded maps of three kinds. Each keeps its free space in one piece, so that every task has a path. */
#include "suite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TASK_CLEARANCE 0.5 /* m of free space round a start or a goal */

struct builder {
    dp_map *map;
    unsigned short random[3];
};

static double draw(struct builder *builder, double low, double high) {
    return low + (high - low) * erand48(builder->random);
}

/* Corners and sizes are in metres. */
static void fill_box(struct builder *builder, const double corner[3], const double size[3], dp_cell value) {
    const double resolution = dp_map_get_layout(builder->map)->resolution;
    int low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = (int)floor(corner[axis] / resolution);
        high[axis] = low[axis] + (int)ceil(size[axis] / resolution);
    }
    dp_map_fill(builder->map, low, high, value);
}

static void fill_upright(struct builder *builder, double x, double y, double width, double depth, double height) {
    fill_box(builder, (double[]){x, y, 0}, (double[]){width, depth, height}, DP_CELL_OCCUPIED);
}

/* A wall from (x, y) along an axis, with a door at a random place. */
static void add_wall(struct builder *builder, double x, double y, int axis, double length) {
    double corner[3] = {x, y, 0}, size[3] = {0.4, 0.4, 1};
    size[axis] = length;
    fill_box(builder, corner, size, DP_CELL_OCCUPIED);
    size[axis] = draw(builder, 1.2, 2.4);
    corner[axis] += draw(builder, 0.6, length - size[axis] - 0.2);
    fill_box(builder, corner, size, DP_CELL_FREE);
}

/* Rooms of 7.5 by 6.25 m with a desk or two. A missing wall joins two of them. */
static void build_office(struct builder *builder) {
    const double width = 7.5, depth = 6.25;
    for (int room = 0; room < 64; room++) {
        const int column = room % 8, row = room / 8;
        const double x = column * width, y = row * depth;
        if (row > 0 && draw(builder, 0, 1) < 0.75) {
            add_wall(builder, x, y, 0, width);
        }
        if (column > 0 && draw(builder, 0, 1) < 0.75) {
            add_wall(builder, x, y, 1, depth);
        }
        for (int desk = 0; desk < 2; desk++) {
            const double east = draw(builder, 1.8, width - 3), north = draw(builder, 1.8, depth - 2.4);
            fill_upright(builder, x + east, y + north, draw(builder, 0.5, 1.5), 0.9, 1);
        }
    }
}

/* Blocks between streets. Most are too tall to fly over. */
static void build_city(struct builder *builder) {
    const double pitch = 21.3;
    for (int block = 0; block < 36; block++) {
        const int column = block % 6, row = block / 6;
        const double x = column * pitch + draw(builder, 0, 3), y = row * pitch + draw(builder, 0, 3);
        const double width = draw(builder, 12, 16), depth = draw(builder, 12, 16);
        fill_upright(builder, x, y, width, depth, draw(builder, 5, 20));
    }
}

/* Halls, with chimneys between them and pipes overhead. */
static void build_plant(struct builder *builder) {
    for (int plot = 0; plot < 9; plot++) {
        const int column = plot % 3, row = plot / 3;
        const double x = column * 16 + draw(builder, 1, 4), y = row * 16 + draw(builder, 1, 4);
        const double width = draw(builder, 5, 10), depth = draw(builder, 5, 10);
        fill_upright(builder, x, y, width, depth, draw(builder, 6, 18));
    }
    for (int chimney = 0; chimney < 12; chimney++) {
        const double x = draw(builder, 0, 48), y = draw(builder, 0, 48);
        fill_upright(builder, x, y, 1.5, 1.5, 20);
    }
    for (int pipe = 0; pipe < 20; pipe++) {
        double corner[3], size[3] = {1, 1, 1};
        for (int axis = 0; axis < 3; axis++) {
            corner[axis] = axis < 2 ? draw(builder, 0, 40) : draw(builder, 3, 16);
        }
        size[pipe % 2] = draw(builder, 10, 30);
        fill_box(builder, corner, size, DP_CELL_OCCUPIED);
    }
}

struct recipe {
    const char *name;
    void (*build)(struct builder *builder);
    dp_map_layout layout;
    double shortest, longest; /* m from start to goal, as the crow flies */
    int order;
    double rho, tau, du, max_speed, max_acceleration, tolerance;
    bool any_velocity;
};

/* The office has the parameters of the paper's first experiment, and the city those of its second. */
static const struct recipe recipes[] = {
    {"office", build_office, {2, {600, 500, 1}, 0.1, {0}, 0}, 12, 40, 3, 10, 1, 0.5, 3, 1, 0.5, true},
    {"city", build_city, {3, {256, 256, 20}, 0.5, {0}, 0}, 23, 68, 2, 16, 0.5, 2, 4, 2, 0.25, false},
    {"plant", build_plant, {3, {200, 200, 80}, 0.25, {0}, 0}, 18, 35, 3, 10, 1, 1, 3, 1, 0.5, false},
};

static bool has_clearance(const dp_map *map, const double position[3]) {
    const dp_map_layout *layout = dp_map_get_layout(map);
    int low[3] = {0}, high[3] = {0};
    for (int axis = 0; axis < layout->dimensions; axis++) {
        low[axis] = (int)((position[axis] - TASK_CLEARANCE) / layout->resolution);
        high[axis] = (int)((position[axis] + TASK_CLEARANCE) / layout->resolution);
    }
    for (int z = low[2]; z <= high[2]; z++) {
        for (int y = low[1]; y <= high[1]; y++) {
            for (int x = low[0]; x <= high[0]; x++) {
                if (dp_map_get_cell(map, x, y, z) != DP_CELL_FREE) {
                    return false;
                }
            }
        }
    }
    return true;
}

static void draw_free_position(struct builder *builder, double position[3]) {
    const dp_map_layout *layout = dp_map_get_layout(builder->map);
    do {
        for (int axis = 0; axis < layout->dimensions; axis++) {
            position[axis] = draw(builder, TASK_CLEARANCE, layout->size[axis] * layout->resolution - TASK_CLEARANCE);
        }
    } while (!has_clearance(builder->map, position));
}

static struct task draw_task(struct builder *builder, const struct recipe *recipe, int number) {
    struct task task = {.number = number, .optimum = NAN};
    double distance;
    do {
        draw_free_position(builder, task.start);
        draw_free_position(builder, task.goal);
        distance = hypot(task.goal[0] - task.start[0], task.goal[1] - task.start[1]);
    } while (distance < recipe->shortest || distance > recipe->longest);
    return task;
}

static dp_request request_for(const struct recipe *recipe) {
    dp_request request = dp_request_defaults();
    request.vehicle.limits = DP_LIMITS_PER_AXIS;
    request.vehicle.radius = 0;
    request.vehicle.max_speed = recipe->max_speed;
    request.vehicle.max_acceleration = recipe->max_acceleration;
    request.vehicle.max_jerk = 1;
    request.planner.order = recipe->order;
    request.planner.rho = recipe->rho;
    request.planner.tau = recipe->tau;
    request.planner.du = recipe->du;
    request.goal.tolerance = recipe->tolerance;
    request.goal.any_velocity = recipe->any_velocity;
    return request;
}

bool suite_generate(const char *name, unsigned seed, size_t task_count, struct suite *suite) {
    const struct recipe *recipe = recipes;
    while (strcmp(recipe->name, name) != 0) {
        if (++recipe == recipes + COUNT_OF(recipes)) {
            return false;
        }
    }
    struct builder builder = {.random = {0x330e, (unsigned short)seed, (unsigned short)(seed >> 16)}};
    dp_error error;
    if (dp_map_create(&recipe->layout, DP_CELL_FREE, &builder.map, &error) != DP_OK) {
        fail("%s", error.detail);
    }
    recipe->build(&builder);
    dp_map_seal(builder.map);
    *suite = (struct suite){.name = label_format("%s", name),
                            .map = builder.map,
                            .request = request_for(recipe),
                            .tasks = allocate(task_count, sizeof(struct task)),
                            .count = task_count};
    for (size_t i = 0; i < task_count; i++) {
        suite->tasks[i] = draw_task(&builder, recipe, (int)i);
    }
    return true;
}
