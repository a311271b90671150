/* The data folder:
 *     format        the version of this layout; locked while a server uses the folder
 *     plans.db      the store (replica.db in a fleet, where it is built anew from the broker at each start)
 *     maps/HASH     each map version in the library's own format, under the SHA-256 of its bytes
 *     incoming/     files on their way in; emptied at each start */
#ifndef SERVER_STORE_FOLDER_H
#define SERVER_STORE_FOLDER_H

#include "server/base/file.h"
#include "server/base/label.h"

#include <stdint.h>

typedef struct data_folder {
    file_path root, maps, incoming;
    int lock;
    uint64_t reserve; /* bytes kept free, so that running plans can still be stored */
} data_folder;

/* Makes the folder if need be. A NULL path is the user's own data folder. */
bool folder_open(data_folder *folder, const char *path, uint64_t reserve, dp_problem *problem);
void folder_close(data_folder *folder);

bool folder_has_room(const data_folder *folder, uint64_t bytes, dp_problem *problem);

/* Creates a file in incoming/, and returns its descriptor or -1. */
int folder_create(const data_folder *folder, file_path *path, dp_problem *problem);

/* Flushes an incoming file and renames it into maps/, so that a content is there whole or not at all. */
bool folder_adopt(const data_folder *folder, const char *path, label *content, dp_problem *problem);

/* Removes the contents that were last touched before a date, unless they are needed. */
void folder_sweep(const data_folder *folder, int64_t touched_before, bool (*is_needed)(void *, const char *content),
                  void *context);

#endif
