#include "server/http/socket.h"

#include "server/base/file.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

typedef struct host_address {
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    };
    socklen_t size;
} host_address;

/* Where a name has addresses of both kinds, IPv4 is what more clients try. */
static bool resolve(const server_config *config, host_address *address, dp_problem *problem) {
    char port[24];
    snprintf(port, sizeof port, "%d", (int)config->port);
    struct addrinfo *found;
    int failure = getaddrinfo(config->host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (failure != 0) {
        return dp_problem_set(problem, DP_PROBLEM_UNAVAILABLE, NULL, "--host %s is no address: %s.", config->host,
                              gai_strerror(failure));
    }
    const struct addrinfo *chosen = found;
    while (chosen->ai_family != AF_INET && chosen->ai_next) {
        chosen = chosen->ai_next;
    }
    address->size = chosen->ai_addrlen;
    memcpy(&address->v6, chosen->ai_addr, chosen->ai_addrlen);
    freeaddrinfo(found);
    return true;
}

static bool is_loopback(const host_address *address) {
    return address->any.sa_family == AF_INET ? ntohl(address->v4.sin_addr.s_addr) >> 24 == 127
                                             : IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
}

static server_url make_url(const server_config *config, int port) {
    server_url url;
    snprintf(url.text, sizeof url.text, strchr(config->host, ':') ? "%s://[%s]:%d" : "%s://%s:%d",
             config->tls_cert ? "https" : "http", config->host, port);
    return url;
}

int socket_listen(const server_config *config, server_url *url, dp_problem *problem) {
    host_address address = {0};
    if (!resolve(config, &address, problem)) {
        return -1;
    }
    if (!is_loopback(&address) && !config->token_file && !config->allow_anonymous) {
        dp_problem_set(problem, DP_PROBLEM_UNAVAILABLE, NULL,
                       "--host %s would let anyone on the network use the server. Give --token-file, or "
                       "--allow-anonymous if that is what you want.",
                       config->host);
        return -1;
    }
    int listener = socket(address.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener < 0 || setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(listener, &address.any, address.size) != 0 || listen(listener, SOMAXCONN) != 0 ||
        getsockname(listener, &address.any, &address.size) != 0) {
        dp_problem_set(problem, DP_PROBLEM_UNAVAILABLE, NULL, "Cannot listen on %s: %s. Try another --port or --host.",
                       make_url(config, (int)config->port).text, strerror(errno));
        if (listener >= 0) {
            close(listener);
        }
        return -1;
    }
    *url = make_url(config, ntohs(address.any.sa_family == AF_INET ? address.v4.sin_port : address.v6.sin6_port));
    return listener;
}

bool socket_check_health(const server_config *config, dp_problem *problem) {
    static const char REQUEST[] = "GET /healthz HTTP/1.0\r\n\r\n";
    host_address address = {0};
    if (!resolve(config, &address, problem)) {
        return false;
    }
    struct timeval patience = {.tv_sec = 3};
    char reply[sizeof "HTTP/1.1 200"] = "";
    int client = socket(address.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bool healthy =
        client >= 0 && setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) == 0 &&
        setsockopt(client, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) == 0 &&
        connect(client, &address.any, address.size) == 0 &&
        (config->tls_cert || (file_write(client, REQUEST, strlen(REQUEST), problem) &&
                              recv(client, reply, sizeof reply - 1, MSG_WAITALL) > 0 && strstr(reply, " 200")));
    if (client >= 0) {
        close(client);
    }
    return healthy || dp_problem_set(problem, DP_PROBLEM_UNAVAILABLE, NULL, "No healthy server answers at %s.",
                                     make_url(config, (int)config->port).text);
}
