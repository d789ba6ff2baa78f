/* SPDX-License-Identifier: GPL-2.0 */
/* A comparison borrows the machine, and stops early if a signal asks it to. */
#ifndef COMPARE_MACHINE_H
#define COMPARE_MACHINE_H

#include "machine/machine.h"

/* The signal that has asked us to stop, or 0.  machine_catch_signals() starts the watch. */
int machine_interrupted(void);
void machine_catch_signals(void);

#endif /* COMPARE_MACHINE_H */
