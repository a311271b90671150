/* Every map format. The input's length picks the options, and a ROS map is its YAML, "\n...\n" and its picture. */
#include "api/maps/maps.h"

#include <stdlib.h>
#include <string.h>

/* The linker sends calloc here. Refusing large maps keeps each run short, and tries the paths for lack of memory. */
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size) {
    return (double)count * (double)size > 1 << 18 ? NULL : __real_calloc(count, size);
}

static dp_map_options options_for(size_t length) {
    dp_map_options options;
    dp_map_options_read(NULL, &options, &(dp_error){0});
    options.resolution = length % 4 == 0 ? options.resolution : length % 4 == 1 ? 5 : 1;
    options.z_max = length % 3 ? options.z_max : 40;
    options.below = length % 5 ? DP_BELOW_DEFAULT : DP_BELOW_SOLID;
    return options;
}

static void check_round_trip(const dp_map *map) {
    char *saved;
    size_t length;
    FILE *stream = open_memstream(&saved, &length);
    dp_map_save(map, stream, NULL);
    fclose(stream);
    dp_map *loaded;
    if (dp_map_read_bytes((dp_bytes){(unsigned char *)saved, length}, (dp_bytes){0}, NULL, &loaded, NULL) != DP_OK ||
        dp_map_get_count(loaded, DP_CELL_FREE) != dp_map_get_count(map, DP_CELL_FREE)) {
        abort();
    }
    dp_map_destroy(loaded);
    free(saved);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    dp_bytes file = {bytes, size};
    dp_bytes image = {0};
    for (size_t at = 0; at + 5 <= size && !image.data; at++) {
        if (bytes[at] == '\n' && memcmp(bytes + at, "\n...\n", 5) == 0) {
            file.length = at;
            image = (dp_bytes){bytes + at + 5, size - at - 5};
        }
    }
    dp_map_options options = options_for(size);
    dp_map *map;
    dp_error error = {0};
    dp_status status = dp_map_read_bytes(file, image, &options, &map, &error);
    if (status != error.status || (status != DP_OK && !error.detail[0])) {
        abort();
    }
    if (map) {
        check_round_trip(map);
    }
    dp_map_destroy(map);
    return 0;
}
