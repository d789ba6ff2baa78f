/* SPDX-License-Identifier: GPL-2.0 */
/* Telling the user which of a program's memory was not in its arena. */
#ifndef PAGELAB_TOOLS_OUTSIDE_H
#define PAGELAB_TOOLS_OUTSIDE_H

#include "launch.h"

/* After the program has ended.  Says nothing if most of its memory was inside. */
void launch_warn_outside(const struct launch *launch);

#endif /* PAGELAB_TOOLS_OUTSIDE_H */
