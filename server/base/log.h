#ifndef SERVER_BASE_LOG_H
#define SERVER_BASE_LOG_H

/* Writes one dated line to standard error, from any thread. Bytes that are not printable ASCII become \xNN, so that
 * nothing a client sends can forge a line or steer a terminal. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
