/* Builds map files in memory and uploads them, with options written as a query such as "resolution=1&z_max=5". */
#ifndef TESTS_MAP_FILES_H
#define TESTS_MAP_FILES_H

#include "unit.h"

#include "api/maps/maps.h"

#define EMPTY_FILE ((dp_buffer){.limit = (size_t)1 << 26})
#define PUT(file, type, ...) dp_buffer_append(file, (type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__}))

/* JSON in these tests is written with ' for ". The result lasts until the next call. */
dp_bytes json_bytes(const char *text);
json_t *json_of(const char *text);

dp_bytes text_bytes(const char *text);
dp_bytes bytes_of(const dp_buffer *file);

dp_status try_upload(dp_bytes file, dp_bytes image, const char *query, dp_map **map, dp_error *error);

/* Fails the test unless the upload succeeds. */
dp_map *upload(dp_bytes file, const char *query);
dp_map *upload_pair(dp_bytes file, dp_bytes image, const char *query);

void assert_refused(dp_bytes file, const char *query, dp_status status, const char *words);

/* No shorter beginning of the file may be accepted. */
void assert_every_cut_refused(dp_bytes file, const char *query);

/* A layer from its top row down, with '.' free, '#' occupied, '?' unknown, and a space between rows. */
void assert_layer(const dp_map *map, int z, const char *picture);

bool warns_of(const dp_map *map, const char *words);

/* The point must lie in the map. */
dp_cell cell_at(const dp_map *map, double x, double y, double z);
dp_cell cell_at_fix(const dp_map *map, double lat, double lon, double alt);

#endif
