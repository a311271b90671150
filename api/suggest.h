/* What to tell someone who mistyped a name. */
#ifndef API_SUGGEST_H
#define API_SUGGEST_H

typedef struct dp_suggestion {
    char text[280];
} dp_suggestion;

/* A sentence or two: the nearest of `names`, which ends with NULL, and the whole list unless that one is close. */
dp_suggestion dp_suggest(const char *given, const char *const *names);

#endif
