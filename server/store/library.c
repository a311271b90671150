#include "server/store/library.h"

#include <deltaplan/map_file.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct loaded_map {
    loaded_map *next;
    label content;
    dp_map *map; /* NULL while the thread that made the entry is loading it */
    size_t borrowers;
};

void library_init(map_library *library, const data_folder *folder, service_backend *const *backend, size_t idle_limit) {
    *library = (map_library){.folder = folder, .backend = backend, .idle_limit = idle_limit};
    monitor_init(&library->lock);
}

static void unload(loaded_map **link) {
    loaded_map *entry = *link;
    *link = entry->next;
    dp_map_destroy(entry->map);
    free(entry);
}

void library_destroy(map_library *library) {
    while (library->maps) {
        unload(&library->maps);
    }
    monitor_destroy(&library->lock);
}

/* The link to the entry, or the list's end. */
static loaded_map **find(map_library *library, const char *content) {
    loaded_map **link = &library->maps;
    while (*link && strcmp((*link)->content.text, content) != 0) {
        link = &(*link)->next;
    }
    return link;
}

/* The latest map stays even if it alone is over the limit, or each plan on it would load it twice. */
static void trim(map_library *library) {
    size_t idle_bytes = 0;
    for (loaded_map **link = &library->maps; *link;) {
        bool is_idle = (*link)->borrowers == 0;
        idle_bytes += is_idle ? dp_map_get_memory((*link)->map) : 0;
        if (is_idle && idle_bytes > library->idle_limit && link != &library->maps) {
            unload(link);
        } else {
            link = &(*link)->next;
        }
    }
}

/* Moves the entry to the front, or makes an empty one there. Returns NULL if memory is short. */
static loaded_map *claim(map_library *library, const char *content) {
    loaded_map **link = find(library, content);
    for (; *link && !(*link)->map; link = find(library, content)) {
        monitor_wait(&library->lock);
    }
    loaded_map *entry = *link ? *link : calloc(1, sizeof *entry);
    if (entry) {
        *link = entry->next;
        *entry = (loaded_map){library->maps, label_from(content), entry->map, entry->borrowers + 1};
        library->maps = entry;
    }
    return entry;
}

static bool save(const map_library *library, const dp_map *map, label *content, dp_problem *problem) {
    file_path path;
    int descriptor = folder_create(library->folder, &path, problem);
    if (descriptor < 0) {
        return false;
    }
    FILE *stream = fdopen(descriptor, "wb");
    bool written = stream && dp_map_save(map, stream, &problem->error) == DP_OK;
    if (!stream || ferror(stream)) {
        written = file_failed("write to", "the data folder", problem);
    }
    (void)(stream ? fclose(stream) : close(descriptor));
    bool saved = written && folder_adopt(library->folder, path.text, content, problem);
    if (!saved) {
        unlink(path.text);
    }
    return saved;
}

bool library_add(map_library *library, dp_map *map, label *content, dp_problem *problem) {
    service_backend *backend = *library->backend;
    bool added = save(library, map, content, problem) && backend->share_content(backend, content->text, problem);
    monitor_enter(&library->lock);
    loaded_map *entry = added ? claim(library, content->text) : NULL;
    if (entry) {
        entry->borrowers--;
    }
    if (entry && !entry->map) {
        entry->map = map;
        map = NULL;
        trim(library);
    }
    monitor_leave(&library->lock);
    dp_map_destroy(map);
    return added;
}

static dp_map *load(const map_library *library, const char *content, dp_problem *problem) {
    service_backend *backend = *library->backend;
    file_path path = file_join(library->folder->maps.text, content);
    bool is_here = utimensat(AT_FDCWD, path.text, NULL, 0) == 0; /* a worker sweeps what it has not touched */
    if (!is_here && !backend->fetch_content(backend, content, problem)) {
        return NULL;
    }
    dp_map *map = NULL;
    dp_error error;
    dp_status status = dp_map_read(path.text, NULL, NULL, &map, &error);
    if (status != DP_OK) {
        dp_error_set(&problem->error, status == DP_NO_MEMORY ? status : DP_IO_ERROR, NULL,
                     "The stored map cannot be loaded; upload it again. %s", error.detail);
    }
    return status == DP_OK ? map : NULL;
}

const dp_map *library_borrow(map_library *library, const char *content, dp_problem *problem) {
    monitor_enter(&library->lock);
    loaded_map *entry = claim(library, content);
    dp_map *map = entry ? entry->map : NULL;
    monitor_leave(&library->lock);
    if (!entry) {
        dp_problem_no_memory(problem);
    } else if (!map) {
        map = load(library, content, problem);
        monitor_enter(&library->lock);
        entry->map = map;
        loaded_map **link = find(library, content);
        if (!map && *link) {
            unload(link);
        }
        monitor_leave_changed(&library->lock);
    }
    return map;
}

void library_give_back(map_library *library, const dp_map *map) {
    if (map) {
        monitor_enter(&library->lock);
        for (loaded_map *entry = library->maps; entry; entry = entry->next) {
            entry->borrowers -= entry->map == map;
        }
        trim(library);
        monitor_leave(&library->lock);
    }
}

bool library_is_using(map_library *library, const char *content, bool drop) {
    monitor_enter(&library->lock);
    loaded_map **link = find(library, content);
    bool used = *link && (*link)->borrowers > 0;
    if (*link && !used && drop) {
        unload(link);
    }
    monitor_leave(&library->lock);
    return used;
}
