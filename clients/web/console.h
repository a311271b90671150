/* The console's files, compiled into the program so that it needs neither a folder of assets nor a network. */
#ifndef CLIENTS_WEB_CONSOLE_H
#define CLIENTS_WEB_CONSOLE_H

#include <stddef.h>

/* The Content-Security-Policy to serve them under: nothing inline, and nothing from another origin. */
#define DP_CONSOLE_POLICY "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

typedef struct dp_console_file {
    const char *path, *content_type;
    const char *etag; /* with its quotes */
    const char *bytes;
    size_t size;
} dp_console_file;

/* `path` is a URL's path, and "/" is the page itself. Returns NULL if there is no such file. */
const dp_console_file *dp_console_find(const char *path);

#endif
