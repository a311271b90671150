/* The one core that a plan may borrow, for whichever part of it asks first. */
#ifndef DP_LOAN_H
#define DP_LOAN_H

#include <deltaplan/planner.h>

typedef struct dp_loan {
    const dp_hooks *hooks;
    bool out;
} dp_loan;

/* Starts task(argument) on the other core, or returns false. Whoever gets true must call dp_loan_join. */
static inline bool dp_loan_start(dp_loan *loan, void (*task)(void *argument), void *argument) {
    const dp_hooks *hooks = loan->hooks;
    if (loan->out || !hooks || !hooks->lend_core || !hooks->join_core) {
        return false;
    }
    loan->out = hooks->lend_core(hooks->context, task, argument);
    return loan->out;
}

static inline void dp_loan_join(dp_loan *loan) {
    loan->hooks->join_core(loan->hooks->context);
    loan->out = false;
}

#endif
