// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/parse.h"
#include "base/util.h"
#include "outside.h"

void launch_warn_outside(const struct launch *launch)
{
	char inside[SIZE_TEXT_MAX], anonymous[SIZE_TEXT_MAX], mapped[SIZE_TEXT_MAX];
	const struct launch_result *result = &launch->result;
	/* Names of programs and files come from the program, and may hold anything. */
	char *notice = printable(result->notice);

	if (*notice)
		note("warning: %s", notice);
	free(notice);
	if (result->escaped > 1)
		note("warning: %u programs in all ran outside the arena", result->escaped);
	if (launch_mostly_outside(result))
		note("warning: only %s was in the arena, against %s of anonymous memory (such as globals and stacks) and %s of mapped files outside%s",
		     format_size(result->inside_bytes, inside),
		     format_size(result->outside_bytes, anonymous),
		     format_size(result->mapped_bytes, mapped),
		     launch->advice ?: "; --memory all governs those too");
}
