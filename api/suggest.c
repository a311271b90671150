#include "api/suggest.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum {
    LONGEST_NAME = 48
};

static size_t lesser(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Levenshtein's distance, without regard to case. */
static size_t edit_distance(const char *given, const char *name) {
    size_t length = strnlen(name, LONGEST_NAME);
    size_t row[LONGEST_NAME + 1];
    for (size_t j = 0; j <= LONGEST_NAME; j++) {
        row[j] = j;
    }
    for (size_t i = 0; given[i] && i < LONGEST_NAME; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (tolower((unsigned char)given[i]) != tolower((unsigned char)name[j - 1]));
            diagonal = row[j];
            row[j] = lesser(replaced, lesser(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

/* "speed" is nearer to "max_speed" than four edits suggest. */
static size_t remoteness(const char *given, const char *name) {
    size_t distance = edit_distance(given, name);
    return strlen(given) > 2 && strlen(name) > 2 && (strstr(name, given) || strstr(given, name)) ? lesser(distance, 2)
                                                                                                 : distance;
}

dp_suggestion dp_suggest(const char *given, const char *const *names) {
    dp_suggestion suggestion = {"There are none here; leave it out."};
    const char *nearest = NULL;
    size_t least = SIZE_MAX;
    for (size_t i = 0; names[i]; i++) {
        size_t distance = remoteness(given, names[i]);
        if (distance < least) {
            least = distance;
            nearest = names[i];
        }
    }
    if (!nearest) {
        return suggestion;
    }
    size_t used = (size_t)snprintf(suggestion.text, sizeof suggestion.text, "Did you mean \"%s\"?", nearest);
    for (size_t i = 0; least > 2 && names[i] && used < sizeof suggestion.text; i++) {
        used += (size_t)snprintf(suggestion.text + used, sizeof suggestion.text - used, "%s%s%s",
                                 i == 0 ? " The choices are " : ", ", names[i], names[i + 1] ? "" : ".");
    }
    return suggestion;
}
