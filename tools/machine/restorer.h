/* SPDX-License-Identifier: GPL-2.0 */
/* The restorer: a process that runs "pagelab restore" if this one ends without tidying up. */
#ifndef PAGELAB_MACHINE_RESTORER_H
#define PAGELAB_MACHINE_RESTORER_H

#include <stdbool.h>

/* Returns 0, or -1 with the cause in arena_error(). */
int restorer_start(void);

/* Ends it, or if there is @work_left, leaves that to it. */
void restorer_dismiss(bool work_left);

#endif /* PAGELAB_MACHINE_RESTORER_H */
