/* SPDX-License-Identifier: GPL-2.0 */
/* At each tick, going through the members' page tables for R and M, and for new pages. */
#ifndef PAGELAB_GOVERN_SCAN_H
#define PAGELAB_GOVERN_SCAN_H

#include "govern/track.h"

unsigned long scan_members(struct tracker *tracker);

#endif /* PAGELAB_GOVERN_SCAN_H */
