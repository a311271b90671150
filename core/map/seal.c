/* What is worked out once, when a map is finished: its counts, its surface and its fingerprint. */
#include "map/grid.h"

#include <math.h>
#include <string.h>

/* The tops of up to 64 neighbouring columns. One with nothing in it stands on the map's floor, if that is known. */
static void derive_tops(const dp_map *map, size_t word, int y, float *tops, int count) {
    uint64_t open = UINT64_MAX >> (64 - count);
    for (int z = map->layout.size[2] - 1; z >= 0 && open; z--) {
        uint64_t found = dp_bits_row(&map->occupied, y, z)[word] & open;
        if (map->temporary.words) {
            found &= ~dp_bits_row(&map->temporary, y, z)[word];
        }
        for (open &= ~found; found; found &= found - 1) {
            tops[__builtin_ctzll(found)] = (float)((z + 1) * map->layout.resolution);
        }
    }
    for (uint64_t unknown = dp_bits_row(&map->unknown, y, 0)[word]; open; open &= open - 1) {
        int bit = __builtin_ctzll(open);
        tops[bit] = (unknown >> bit) & 1 ? NAN : 0;
    }
}

static void derive_surface(dp_map *map) {
    const int *size = map->layout.size;
    for (int y = 0; y < size[1]; y++) {
        for (int x = 0; x < size[0]; x += 64) {
            derive_tops(map, (size_t)x / 64, y, map->surface + (size_t)y * (size_t)size[0] + x,
                        size[0] - x < 64 ? size[0] - x : 64);
        }
    }
}

/* SplitMix64's finaliser over each word in turn. */
static uint64_t mix(uint64_t hash, const void *bytes, size_t length) {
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

void dp_map_seal(dp_map *map) {
    if (map->surface && !map->surveyed) {
        derive_surface(map);
    }
    map->occupied_count = dp_bits_count(&map->occupied);
    map->unknown_count = dp_bits_count(&map->unknown);

    const dp_map_layout *layout = &map->layout;
    uint64_t hash = mix((uint64_t)layout->dimensions, layout->size, sizeof layout->size);
    hash = mix(hash, layout->origin, sizeof layout->origin);
    hash = mix(hash, (double[]){layout->resolution, layout->yaw}, 2 * sizeof(double));
    hash = mix(hash, map->occupied.words, dp_map_layer_bytes(map));
    hash = mix(hash, map->unknown.words, map->unknown_count ? dp_map_layer_bytes(map) : 0);
    hash = mix(hash, map->surface, map->surface ? dp_map_surface_bytes(map) : 0);
    map->fingerprint = hash ? hash : 1;
}
