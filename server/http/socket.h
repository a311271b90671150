/* The two ends of --host and --port. */
#ifndef SERVER_HTTP_SOCKET_H
#define SERVER_HTTP_SOCKET_H

#include "server/config.h"

typedef struct server_url {
    char text[320];
} server_url;

/* Returns a listening socket, or -1. It refuses to open the server to a network by accident. */
int socket_listen(const server_config *config, server_url *url, dp_problem *problem);

/* Asks a running server for /healthz. If that server speaks TLS, this only connects. */
bool socket_check_health(const server_config *config, dp_problem *problem);

#endif
