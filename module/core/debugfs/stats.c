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
};

static void put(struct seq_file *m, const char *name, u64 value)
{
	seq_printf(m, "%s %llu\n", name, value);
}

int counters_show(struct seq_file *m, void *unused)
{
	struct arena *arena = m->private;
	int i;

	mutex_lock(&arena->lock);
	for (i = 0; i < NR_COUNTERS; i++)
		put(m, counter_names[i], counted(arena, i));
	put(m, "daemon_ns", daemon_runtime_ns(arena));
	put(m, "policy_fallbacks", arena->engine.fallbacks);
	put(m, "thrashing_ticks", arena->engine.load.thrashing_ticks);
	put(m, "thrashing", arena->engine.load.thrashing);
	put(m, "held", load_nr_held(arena));
	put(m, "frames", arena->engine.limit);
	put(m, "resident", arena->engine.used);
	put(m, "free", arena_free(arena));
	put(m, "withheld", arena->withheld);
	put(m, "peak_resident", arena->peak_resident);
	put(m, "page_size", BIT(arena_shift(arena)));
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

	put(m, "dirty", dirty);
	put(m, "pinned", pinned);
	put(m, "code", code);
	put(m, "data", total - code);
	put(m, "shared", shared);
	put(m, "private", total - shared);
	put(m, "anonymous", anonymous);
	put(m, "fragmentation_bytes", wasted);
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
	struct store_usage usage;

	counters_show(m, NULL);
	show_census(m, arena);
	put(m, "metadata_bytes", metadata_bytes(arena));
	if (arena_governs(arena))
		return 0;
	layout_usage(arena, &usage);
	put(m, "store_slots", arena->store->size);
	put(m, "store_used", usage.used);
	put(m, "store_holes", usage.holes);
	put(m, "store_largest_hole", usage.largest_hole);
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
