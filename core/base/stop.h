#ifndef DP_STOP_H
#define DP_STOP_H

#include <deltaplan/planner.h>

/* Every loop that can outlast a millisecond asks this. */
static inline bool dp_should_stop(const dp_hooks *hooks) {
    return hooks && hooks->should_stop && hooks->should_stop(hooks->context);
}

#endif
