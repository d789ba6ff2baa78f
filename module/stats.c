// SPDX-License-Identifier: GPL-2.0
/* What an arena reports about itself and its frames. */
#include "pagelab.h"

static const char *const counter_names[NR_COUNTERS] = {
	[COUNT_FAULTS] = "faults",
	[COUNT_MINOR_FAULTS] = "minor_faults",
	[COUNT_ZERO_FILLS] = "zero_fills",
	[COUNT_PAGE_INS] = "page_ins",
	[COUNT_PAGE_OUTS] = "page_outs",
	[COUNT_EVICTIONS] = "evictions",
	[COUNT_DIRECT_EVICTIONS] = "direct_evictions",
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
	put(m, "daemon_ns", READ_ONCE(arena->daemon->se.sum_exec_runtime));
	put(m, "policy_fallbacks", arena->engine.fallbacks);
	put(m, "thrashing_ticks", arena->engine.load.thrashing_ticks);
	put(m, "thrashing", arena->engine.load.thrashing);
	put(m, "held", load_nr_held(arena));
	put(m, "frames", arena->engine.limit);
	put(m, "resident", arena->engine.used);
	put(m, "free", arena_free(arena));
	put(m, "peak_resident", arena->peak_resident);
	put(m, "page_size", BIT(arena_shift(arena)));
	mutex_unlock(&arena->lock);
	return 0;
}

/* Bytes of @frame that hold nothing that was asked for. */
static u64 wasted_bytes(struct arena *arena, struct frame *frame)
{
	loff_t left = i_size_read(&frame_file(frame)->inode) - page_offset(frame->page);
	u64 wasted = 0;
	unsigned int i;

	for (i = 0; i < arena_unit(arena); i++, left -= PAGE_SIZE) {
		if (PageChecked(frame->page + i) || frame_info(frame)->prefetched)
			wasted += PAGE_SIZE - clamp_t(loff_t, left, 0, PAGE_SIZE);
		else
			wasted += PAGE_SIZE;
	}
	return wasted;
}

static void show_census(struct seq_file *m, struct arena *arena)
{
	u32 nr, total = 0, dirty = 0, pinned = 0, code = 0, shared = 0;
	struct frame *frame;
	u64 wasted = 0;

	mutex_lock(&arena->lock);
	for (nr = 0; (frame = frame_next(arena, &nr)); nr++) {
		struct frame_mappings mappings = ptes_inspect(arena, frame);

		dirty += frame_dirty(arena, frame);
		pinned += frame_pinned(arena, frame);
		code += mappings.code;
		shared += mappings.shared;
		wasted += wasted_bytes(arena, frame);
		arena_yield(arena, ++total);
	}
	mutex_unlock(&arena->lock);

	put(m, "dirty", dirty);
	put(m, "pinned", pinned);
	put(m, "code", code);
	put(m, "data", total - code);
	put(m, "shared", shared);
	put(m, "private", total - shared);
	put(m, "fragmentation_bytes", wasted);
}

/* The frame table, the files' indexes as if dense, and the store's bitmap. */
static u64 metadata_bytes(struct arena *arena)
{
	return sizeof(*arena) + (u64)READ_ONCE(arena->engine.nr_frames) * sizeof(struct frame) +
	       DIV_ROUND_UP(READ_ONCE(arena->claimed), XA_CHUNK_SIZE) * sizeof(struct xa_node) +
	       BITS_TO_BYTES(arena->store.size + 1);
}

int stats_show(struct seq_file *m, void *unused)
{
	struct arena *arena = m->private;
	struct store_usage usage;

	counters_show(m, NULL);
	show_census(m, arena);
	put(m, "metadata_bytes", metadata_bytes(arena));
	layout_usage(arena, &usage);
	put(m, "store_slots", arena->store.size);
	put(m, "store_used", usage.used);
	put(m, "store_holes", usage.holes);
	put(m, "store_largest_hole", usage.largest_hole);
	return 0;
}

int policy_state_show(struct seq_file *m, void *unused)
{
	struct arena *arena = m->private;
	char *text = kzalloc(PAGE_SIZE, GFP_KERNEL);
	struct pl_engine *engine = &arena->engine;

	if (!text)
		return -ENOMEM;
	mutex_lock(&arena->lock);
	seq_printf(m, "policy %s\n", engine->ops->name);
	if (engine->ops->show)
		engine->ops->show(pl_engine_policy(engine, &engine->nobody), text, PAGE_SIZE - 1);
	mutex_unlock(&arena->lock);
	seq_puts(m, text);
	kfree(text);
	return 0;
}

/* Position 0 is the header, and frame N is at N + 1. */
static void *frame_table_at(struct seq_file *m, loff_t *pos)
{
	struct frame *frame;
	u32 nr = *pos - 1;

	if (!*pos)
		return SEQ_START_TOKEN;
	frame = frame_next(m->private, &nr);
	*pos = nr + 1;
	return frame;
}

static void *frame_table_start(struct seq_file *m, loff_t *pos)
{
	struct arena *arena = m->private;

	mutex_lock(&arena->lock);
	return frame_table_at(m, pos);
}

static void *frame_table_next(struct seq_file *m, void *v, loff_t *pos)
{
	++*pos;
	return frame_table_at(m, pos);
}

static void frame_table_stop(struct seq_file *m, void *v)
{
	struct arena *arena = m->private;

	mutex_unlock(&arena->lock);
}

static bool frame_referenced(struct arena *arena, struct frame *frame)
{
	unsigned int i;

	for (i = 0; i < arena_unit(arena) && !arena->window; i++)
		if (folio_test_referenced(page_folio(frame->page + i)))
			return true;
	return frame->core.flags & PL_R;
}

static int frame_table_show(struct seq_file *m, void *v)
{
	struct arena *arena = m->private;
	const struct pl_policy_ops *ops = arena->engine.ops;
	struct frame_mappings mappings;
	struct frame *frame = v;
	struct pl_member *owner;
	struct pl_policy *pol;
	char state[48] = "";

	if (v == SEQ_START_TOKEN) {
		seq_puts(m, "  frame     file       page   owner R M state            hand kind sharing pinned age\n");
		return 0;
	}
	owner = pl_engine_owner(&arena->engine, &frame->core);
	pol = pl_engine_policy(&arena->engine, owner);
	mappings = ptes_inspect(arena, frame);
	if (ops->show_frame)
		ops->show_frame(pol, &frame->core, state, sizeof(state) - 1);
	strreplace(state, ' ', '_');

	seq_printf(m, "%7u %8lu %10lu %7d %d %d %-16s %-4s %s %-7s %6d %u\n", frame->core.nr,
		   frame_file(frame)->inode.i_ino, frame_index(frame), member_pid(arena, owner),
		   frame_referenced(arena, frame), frame_dirty(arena, frame), *state ? state : "-",
		   ops->hand && ops->hand(pol) == &frame->core ? "*" : "-",
		   mappings.code ? "code" : "data", mappings.shared ? "shared" : "private",
		   frame_pinned(arena, frame), pl_frame_age(pol, &frame->core));
	return 0;
}

const struct seq_operations frame_table_sops = {
	.start = frame_table_start,
	.next = frame_table_next,
	.stop = frame_table_stop,
	.show = frame_table_show,
};
