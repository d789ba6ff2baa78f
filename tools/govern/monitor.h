/* SPDX-License-Identifier: GPL-2.0 */
/* A governor's monitor thread.  See governor.h. */
#ifndef PAGELAB_GOVERN_MONITOR_H
#define PAGELAB_GOVERN_MONITOR_H

#include "governor.h"

/* Before the agents start: refuses a limit that cannot work, and makes room for one that can. */
int monitor_prepare(struct governor *gov);

/* Once they have: sets that limit, and starts the thread. */
int monitor_start(struct governor *gov);

/* It may be called again, or without a start. */
void monitor_stop(struct governor *gov);

#endif /* PAGELAB_GOVERN_MONITOR_H */
