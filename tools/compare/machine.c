// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <stdatomic.h>

#include "machine.h"

static atomic_int interrupted;

static void note_signal(int sig)
{
	interrupted = sig;
}

int machine_interrupted(void)
{
	return interrupted;
}

void machine_catch_signals(void)
{
	signal(SIGINT, note_signal);
	signal(SIGTERM, note_signal);
	if (signal(SIGHUP, note_signal) == SIG_IGN)
		signal(SIGHUP, SIG_IGN);
}
