#include "clients/web/console.h"

#include <string.h>

/* embed.cmake writes this table. Its last row has no path. */
extern const dp_console_file dp_console_files[];

const dp_console_file *dp_console_find(const char *path) {
    const char *wanted = strcmp(path, "/") == 0 ? "/index.html" : path;
    for (const dp_console_file *file = dp_console_files; file->path; file++) {
        if (strcmp(file->path, wanted) == 0) {
            return file;
        }
    }
    return NULL;
}
