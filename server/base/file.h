/* Whole files, and the problems that they cause. */
#ifndef SERVER_BASE_FILE_H
#define SERVER_BASE_FILE_H

#include "api/problem.h"

typedef struct file_path {
    char text[1024];
} file_path;

file_path file_join(const char *parent, const char *child);

/* Explains `errno`, as in "Cannot `doing` `path`", and returns false. */
bool file_failed(const char *doing, const char *path, dp_problem *problem);

/* Appends a small file, or a pipe, to a buffer. On success the buffer's data is not NULL. */
bool file_read(const char *path, dp_buffer *contents, dp_problem *problem);

bool file_write(int descriptor, const void *bytes, size_t size, dp_problem *problem);

/* A file of any size, mapped for reading. */
typedef struct file_view {
    const char *bytes;
    size_t size;
} file_view;

bool file_view_open(const char *path, file_view *view, dp_problem *problem);
void file_view_close(file_view *view);

#endif
