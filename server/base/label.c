#include "server/base/label.h"

#include "server/base/clock.h"

#include <ctype.h>
#include <inttypes.h>
#include <nettle/sha2.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>

label label_from(const char *text) {
    label copy = {0};
    strncat(copy.text, text ? text : "", sizeof copy.text - 1);
    return copy;
}

bool label_is_valid(const char *text) {
    size_t length = strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.");
    return isalnum((unsigned char)text[0]) && !text[length] && length < sizeof(label);
}

label label_fresh(void) {
    uint64_t chance;
    if (getrandom(&chance, sizeof chance, 0) != sizeof chance) {
        chance = (uint64_t)clock_steady_us() << 8;
    }
    label fresh = {0};
    snprintf(fresh.text, sizeof fresh.text, "%014" PRIx64 "%014" PRIx64, (uint64_t)clock_date_us(), chance >> 8);
    return fresh;
}

label label_hash(const void *bytes, size_t size) {
    struct sha256_ctx context;
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_init(&context);
    sha256_update(&context, size, bytes);
    sha256_digest(&context, sizeof digest, digest);
    label hash;
    for (size_t i = 0; i < sizeof digest; i++) {
        snprintf(hash.text + 2 * i, 3, "%02x", digest[i]);
    }
    return hash;
}
