#include "server/base/log.h"

#include "server/base/clock.h"

#include <stdarg.h>
#include <stdio.h>

void log_line(const char *format, ...) {
    char text[768];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    char line[4 * sizeof text + sizeof(date_text) + 2];
    size_t length = (size_t)snprintf(line, sizeof line, "%s ", clock_write_date(clock_date_us()).text);
    for (const char *at = text; *at; at++) {
        if (*at >= ' ' && *at <= '~') {
            line[length++] = *at;
        } else {
            length += (size_t)snprintf(line + length, sizeof line - length, "\\x%02x", (unsigned char)*at);
        }
    }
    line[length++] = '\n';
    fwrite(line, 1, length, stderr);
}
