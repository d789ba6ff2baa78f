/* SPDX-License-Identifier: GPL-2.0 */
/* One run of the program. */
#ifndef COMPARE_TRIAL_H
#define COMPARE_TRIAL_H

#include "launch/launch.h"
#include "pager.h"
#include "streams.h"

enum trial_kind {
	TRIAL_FIRST,		/* without a limit; it takes our input, and shows its errors */
	TRIAL_UNLIMITED,	/* the same again, silently */
	TRIAL_LIMITED,		/* judged against the run without a limit */
};

struct trial {
	struct run run;
	struct launch_result launch;
	struct digest output;
	bool marked;		/* only the part between the program's marks was measured */
};

void trial_run(const struct experiment *experiment, struct pager *pager, enum trial_kind kind,
	       struct trial *trial);

#endif /* COMPARE_TRIAL_H */
