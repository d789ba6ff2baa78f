/* SPDX-License-Identifier: GPL-2.0 */
/* What swap the machine has. */
#ifndef PAGELAB_MACHINE_SWAP_H
#define PAGELAB_MACHINE_SWAP_H

#include <stdbool.h>
#include <sys/swap.h>

/* What pagelab turns swap on with, so that no other swap takes a share. */
#define SWAP_TOP_PRIORITY	SWAP_FLAG_PRIO_MASK

/* Is the device or file at @path in use as swap, under any name?  If so, sets @priority. */
bool swap_is_active(const char *path, int *priority);

#endif /* PAGELAB_MACHINE_SWAP_H */
