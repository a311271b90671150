/* Maps in memory, under their content. Each is immutable, shared and counted; those not in use stay within a bound. */
#ifndef SERVER_STORE_LIBRARY_H
#define SERVER_STORE_LIBRARY_H

#include "server/backend/backend.h"
#include "server/base/clock.h"
#include "server/store/folder.h"

#include <deltaplan/map.h>

typedef struct loaded_map loaded_map;

typedef struct map_library {
    const data_folder *folder;
    service_backend *const *backend; /* where it will be, once it has started */
    size_t idle_limit;               /* bytes */
    monitor lock;
    loaded_map *maps; /* the most recently borrowed first */
} map_library;

void library_init(map_library *library, const data_folder *folder, service_backend *const *backend, size_t idle_limit);
void library_destroy(map_library *library);

/* Stores a sealed map durably and tells its content. It takes the map over, whatever the result. */
bool library_add(map_library *library, dp_map *map, label *content, dp_problem *problem);

/* Each map borrowed is given back once. Giving back NULL does nothing. */
const dp_map *library_borrow(map_library *library, const char *content, dp_problem *problem);
void library_give_back(map_library *library, const dp_map *map);

/* Returns whether the content is borrowed. If it is not, and `drop` is set, it leaves memory. */
bool library_is_using(map_library *library, const char *content, bool drop);

#endif
