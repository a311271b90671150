#ifndef DP_HASH_H
#define DP_HASH_H

#include <stdint.h>
#include <string.h>

/* Adds bytes to a fingerprint: SplitMix64's finaliser over each word in turn. */
static inline uint64_t dp_hash_mix(uint64_t hash, const void *bytes, size_t length) {
    for (size_t at = 0; at < length; at += 8) {
        uint64_t word = 0;
        if (length - at >= 8) {
            memcpy(&word, (const char *)bytes + at, 8);
        } else {
            memcpy(&word, (const char *)bytes + at, length - at);
        }
        hash = (hash ^ word) + 0x9e3779b97f4a7c15U;
        hash = (hash ^ (hash >> 30)) * 0xbf58476d1ce4e5b9U;
        hash = (hash ^ (hash >> 27)) * 0x94d049bb133111ebU;
        hash ^= hash >> 31;
    }
    return hash;
}

#endif
