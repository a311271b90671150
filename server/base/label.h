/* The names of maps, plans and contents. All are safe in a URL and as a file name. */
#ifndef SERVER_BASE_LABEL_H
#define SERVER_BASE_LABEL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct label {
    char text[65];
} label;

/* Cuts short what is too long. NULL gives the empty name. */
label label_from(const char *text);

/* 1 to 64 letters, digits, `-`, `_` and `.`, beginning with a letter or a digit. */
bool label_is_valid(const char *text);

/* 28 hexadecimal digits: the time, so that names sort by age, and then chance. */
label label_fresh(void);

/* The SHA-256 of some bytes, in hexadecimal. */
label label_hash(const void *bytes, size_t size);

#endif
