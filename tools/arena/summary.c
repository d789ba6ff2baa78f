// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>

#include "base/parse.h"
#include "base/util.h"
#include "summary.h"

void arena_summarize(const struct arena *arena, const struct arena_stats *before,
		     const struct arena_stats *after)
{
	uint64_t frames = arena_stat(after, "frames"), page_size = arena_stat(after, "page_size");
	/* In a governing arena that is the kernel's doing, and the uses are not counted. */
	uint64_t prefetched = *arena->path ? arena_growth(before, after, "prefetched") : 0;
	char limit[SIZE_TEXT_MAX], peak[SIZE_TEXT_MAX];
	char *policy = arena_policy(arena);

	note("%s in %" PRIu64 " frames (%s), at most %s resident", policy ?: "?", frames,
	     format_size(frames * page_size, limit),
	     format_size(arena_stat(after, "peak_resident") * page_size, peak));
	note("%" PRIu64 " faults, %" PRIu64 " page-ins, %" PRIu64 " page-outs, %" PRIu64
	     " evictions", arena_growth(before, after, "faults"),
	     arena_growth(before, after, "page_ins"), arena_growth(before, after, "page_outs"),
	     arena_growth(before, after, "evictions"));
	if (prefetched)
		note("%" PRIu64 " of the page-ins were read ahead, and %.0f%% of those were used",
		     prefetched, 100.0 * arena_growth(before, after, "prefetch_used") / prefetched);
	free(policy);
}

void arena_warn(const struct arena *arena, const struct arena_stats *before,
		const struct arena_stats *after)
{
	char *failure = arena_policy_failure(arena, before, after);

	if (failure)
		note("warning: clock took over from %s", failure);
	free(failure);
}
