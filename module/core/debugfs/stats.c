// SPDX-License-Identifier: GPL-2.0
/* What an arena reports about itself. */
#include "core/debugfs/debugfs.h"

static const char *const counter_names[NR_COUNTERS] = {
	[COUNT_FAULTS] = "faults",
	[COUNT_MINOR_FAULTS] = "minor_faults",
	[COUNT_ZERO_FILLS] = "zero_fills",
	[COUNT_PAGE_INS] = "page_ins",
	[COUNT_PAGE_OUTS] = "page_outs",
	[COUNT_ZERO_INS] = "zero_ins",
	[COUNT_ZERO_OUTS] = "zero_outs",
	[COUNT_EVICTIONS] = "evictions",
	[COUNT_DIRECT_EVICTIONS] = "direct_evictions",
	[COUNT_KERNEL_EVICTIONS] = "kernel_evictions",
	[COUNT_DAEMON_RUNS] = "daemon_runs",
	[COUNT_TICKS] = "ticks",
	[COUNT_IO_ERRORS] = "io_errors",
	[COUNT_CHECKSUM_ERRORS] = "checksum_errors",
	[COUNT_PREFETCHED] = "prefetched",
	[COUNT_PREFETCH_USED] = "prefetch_used",
	[COUNT_PREFETCH_WASTED] = "prefetch_wasted",
	[COUNT_QUOTA_CHANGES] = "quota_changes",
	[COUNT_HOLDS] = "holds",
	[COUNT_RESUMES] = "resumes",
	[COUNT_PREPAGED] = "prepaged",
	[COUNT_LOCKED_WAITS] = "locked_waits",
	[COUNT_TOO_FEW_FRAMES] = "too_few_frames",
	[COUNT_POLICY_FAILURES] = "policy_failures",
	[COUNT_POLICY_NS] = "policy_ns",
	[COUNT_SCANNER_NS] = "scanner_ns",
	[COUNT_DAEMON_NS] = "daemon_ns",
	[COUNT_KERNEL_CACHE_EVICTIONS] = "kernel_cache_evictions",
	[COUNT_UNHEARD_FAULTS] = "unheard_faults",
	[COUNT_SHARED_VICTIMS] = "shared_victims",
	[COUNT_STUCK_VICTIMS] = "stuck_victims",
	[COUNT_LINGERING_VICTIMS] = "lingering_victims",
};

void stats_put(struct seq_file *m, const char *name, u64 value)
{
	seq_printf(m, "%s %llu\n", name, value);
}

int counters_show(struct seq_file *m, void *unused)
{
	struct arena *arena = m->private;
	int i;

	mutex_lock(&arena->lock);
	arena->ops->update_counters(arena);
	for (i = 0; i < NR_COUNTERS; i++)
		stats_put(m, counter_names[i], counted(arena, i));
	stats_put(m, "policy_fallbacks", arena->engine.fallbacks);
	stats_put(m, "thrashing_ticks", arena->engine.load.thrashing_ticks);
	stats_put(m, "thrashing", arena->engine.load.thrashing);
	stats_put(m, "held", members_held(arena));
	stats_put(m, "frames", arena->engine.limit);
	stats_put(m, "resident", arena->engine.used);
	stats_put(m, "free", arena_free(arena));
	stats_put(m, "withheld", arena->withheld);
	stats_put(m, "peak_resident", arena->peak_resident);
	stats_put(m, "page_size", BIT(arena_shift(arena)));
	mutex_unlock(&arena->lock);
	return 0;
}

static void show_census(struct seq_file *m, struct arena *arena)
{
	u32 nr, total = 0, dirty = 0, pinned = 0, code = 0, shared = 0, anonymous = 0;
	struct pl_frame *frame;
	u64 wasted = 0;

	mutex_lock(&arena->lock);
	for (nr = 0; (frame = arena_next_frame(arena, &nr)); nr++) {
		struct frame_facts facts = arena->ops->inspect(arena, frame);

		dirty += facts.dirty;
		pinned += facts.pinned;
		code += facts.code;
		shared += facts.shared;
		anonymous += facts.anonymous;
		wasted += facts.wasted_bytes;
		arena_yield(arena, ++total);
	}
	mutex_unlock(&arena->lock);

	stats_put(m, "dirty", dirty);
	stats_put(m, "pinned", pinned);
	stats_put(m, "code", code);
	stats_put(m, "data", total - code);
	stats_put(m, "shared", shared);
	stats_put(m, "private", total - shared);
	stats_put(m, "anonymous", anonymous);
	stats_put(m, "fragmentation_bytes", wasted);
}

static u64 metadata_bytes(struct arena *arena)
{
	const struct arena_ops *ops = arena->ops;

	return ops->size + READ_ONCE(arena->engine.nr_frames) * ops->frame_size +
	       ops->metadata_bytes(arena);
}

int stats_show(struct seq_file *m, void *unused)
{
	struct arena *arena = m->private;

	counters_show(m, NULL);
	show_census(m, arena);
	stats_put(m, "metadata_bytes", metadata_bytes(arena));
	if (arena->ops->show_stats)
		arena->ops->show_stats(m, arena);
	return 0;
}

/* @text is a page to write in. */
static void show_state(struct seq_file *m, struct pl_partition *running, char *text)
{
	if (!running || !running->ops->show)
		return;
	memset(text, 0, PAGE_SIZE);
	running->ops->show(&running->pol, text, PAGE_SIZE - 1);
	seq_puts(m, text);
}

int policy_state_show(struct seq_file *m, void *unused)
{
	struct arena *arena = m->private;
	char *text = kmalloc(PAGE_SIZE, GFP_KERNEL);
	struct pl_engine *engine = &arena->engine;

	if (!text)
		return -ENOMEM;
	mutex_lock(&arena->lock);
	seq_printf(m, "policy %s\n", engine->ops->name);
	show_state(m, engine->common, text);
	if (counted(arena, COUNT_PREFETCHED))
		show_state(m, engine->prefetching, text);
	if (counted(arena, COUNT_POLICY_FAILURES))
		seq_printf(m, "last_failure %s\n", arena_control(arena)->failure);
	mutex_unlock(&arena->lock);
	kfree(text);
	return 0;
}
