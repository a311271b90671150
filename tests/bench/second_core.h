/* One waiting thread that stands in for a server's idle worker, as the hooks lend_core and join_core. */
#ifndef BENCH_SECOND_CORE_H
#define BENCH_SECOND_CORE_H

#include <stdbool.h>

bool second_core_lend(void *context, void (*task)(void *argument), void *argument);
void second_core_join(void *context);

#endif
