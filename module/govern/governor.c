// SPDX-License-Identifier: GPL-2.0
/* A governing arena: putting its parts together, and taking them apart. */
#include "core/base/tlb.h"
#include "govern/governor.h"
#include "govern/scan.h"

/*
 * A fault cannot wait for the daemon, so some frames are always free.  Each costs reads, so
 * there are few while a page is gone as soon as it is paged out.
 *
 * A disk needs more: about 1% of the frames, which on uniform references costs 4% more reads.
 * Twice the least is still less than what a CPU would take of a cgroup in advance.  With the
 * ample number, the writes of a run take far less time for each, and more gains little.
 */
#define FREE_FEW	20U
#define FREE_DISK_SHARE	88
#define FREE_DISK_LEAST	30U
#define FREE_DISK_AMPLE	96U

/* A large arena can spare more, so that its daemon runs less often.  This is a mount's share. */
#define FREE_LARGE_SHARE	512

static struct governor *to_governor(struct arena *arena)
{
	return container_of(arena_control(arena), struct governor, control);
}

static unsigned int host_sample(struct pl_engine *engine, struct pl_frame *core)
{
	return choose_sample(&to_governor(engine_arena(engine))->chooser, to_tracked(core));
}

static bool host_locked(struct pl_engine *engine, struct pl_frame *core)
{
	return to_tracked(core)->stuck;
}

static struct pl_frame *host_neighbour(struct pl_engine *engine, struct pl_frame *core, int offset)
{
	struct tracked *frame = xa_load(&to_governor(engine_arena(engine))->tracker.by_id,
					core->page + offset);

	return frame ? &frame->core : NULL;
}

static bool host_schedule_write(struct pl_engine *engine, struct pl_frame *core)
{
	return choose_defer_write(&to_governor(engine_arena(engine))->chooser, to_tracked(core));
}

static const struct pl_host_ops host_ops = {
	.sample = host_sample,
	.locked = host_locked,
	.neighbour = host_neighbour,
	.schedule_write = host_schedule_write,
};

/* It takes no memory of its own, and the agents evict what no longer fits. */
static int resize(struct arena *arena, u64 frames)
{
	return arena_set_limit(arena, frames, totalram_pages());
}

static int check_policy(struct arena *arena, const struct pl_policy_ops *ops, const char *name)
{
	if (ops->flags & (PL_POLICY_EXACT | PL_POLICY_FUTURE))
		return refuse(arena->name, -EINVAL,
			      "policy: %s needs every reference, and ordinary memory shows only R and M; use --memory heap",
			      name);
	return 0;
}

/* A recording has only what the faults and the scans show. */
static int start_policy(struct arena *arena, const struct pl_policy_ops *ops, const u64 *param,
			bool recording)
{
	int err;

	mutex_lock(&arena->lock);
	err = arena_start_policy(arena, ops, param, false);
	mutex_unlock(&arena->lock);
	return err;
}

/*
 * While it holds arena->lock, the scanner holds the agents up.  If a member then took
 * its CPU, that member would run unchecked.  So while memory is short, it goes first.
 */
static unsigned long harvest(struct arena *arena)
{
	struct governor *gov = to_governor(arena);
	bool tight = arena_free(arena) < FAULT_QUEUE + READ_ONCE(arena->free_high) &&
		     !choose_paused(&gov->chooser);

	if (current == READ_ONCE(arena->ticker->scanner) && tight != gov->scanner_first) {
		gov->scanner_first = tight;
		if (tight)
			sched_set_fifo_low(current);
		else
			sched_set_normal(current, 0);
	}
	return scan_members(&gov->tracker);
}

static unsigned int collect(struct arena *arena, struct pl_frame *core)
{
	return tracked_take_bits(to_tracked(core));
}

static struct frame_facts inspect(struct arena *arena, struct pl_frame *core)
{
	struct tracked *frame = to_tracked(core);
	struct found_page found;

	if (track_probe(&to_governor(arena)->tracker, frame, &found) != PLACE_MEMORY)
		found = (struct found_page){ .traits = frame->traits };
	return (struct frame_facts){
		.referenced = (found.bits | frame->bits) & PL_R,
		.dirty = (found.bits | frame->bits | core->flags) & PL_M,
		.pinned = found.traits & TRAIT_LOCKED,
		.code = found.traits & TRAIT_CODE,
		.shared = found.traits & TRAIT_SHARED,
		.anonymous = found.traits & TRAIT_ANON,
	};
}

static u64 metadata_bytes(struct arena *arena)
{
	return track_metadata_bytes(&to_governor(arena)->tracker);
}

static int reclaim(struct arena *arena, unsigned long nr)
{
	return choose_victims(&to_governor(arena)->chooser, nr);
}

static void default_watermarks(struct arena *arena)
{
	u32 frames = arena->engine.limit, least = FREE_FEW;

	if (to_governor(arena)->evictor.waits_for_disk)
		least = clamp(frames / FREE_DISK_SHARE, FREE_DISK_LEAST, FREE_DISK_AMPLE);
	arena->free_low = min(frames / 8,
			      clamp_t(u32, frames / FREE_LARGE_SHARE, least, FAULT_QUEUE));
	arena->free_high = 2 * arena->free_low;
}

/* By how much @counter had to grow to reach @total. */
static long raise_to(struct arena *arena, enum counter counter, long total)
{
	long missing = max(total - counted(arena, counter), 0L);

	count(arena, counter, missing);
	return missing;
}

/*
 * A page that get_user_pages() brings in, and that the kernel evicts before the next scan,
 * leaves no trace in the frames.  So two counts are brought up to the kernel's own.  To
 * free a victim that lingers is not to choose one.
 */
static void update_counters(struct arena *arena)
{
	struct governor *gov = to_governor(arena);
	long unheard = raise_to(arena, COUNT_PAGE_INS, spaces_major_faults(&gov->spaces));

	count(arena, COUNT_FAULTS, unheard);
	count(arena, COUNT_UNHEARD_FAULTS, unheard);
	raise_to(arena, COUNT_KERNEL_EVICTIONS,
		 max(atomic_long_read(&gov->tracker.lost),
		     READ_ONCE(gov->reclaimed) - counted(arena, COUNT_LINGERING_VICTIMS)));
}

/* A setting that only a mount has.  It can be read here too. */
struct absent {
	const char *value;
	const char *reason;
};

static int set_absent(struct arena *arena, const struct setting *setting, const char *text)
{
	const struct absent *absent = setting->data;

	return refuse(arena->name, -EINVAL, "%s: not for a governing arena, since %s",
		      setting->name, absent->reason);
}

static void show_absent(struct seq_file *m, struct arena *arena, const struct setting *setting)
{
	const struct absent *absent = setting->data;

	if (absent->value)
		seq_printf(m, "%s\n", absent->value);
	else
		setting_show_prefetcher(m, arena, setting);
}

#define ABSENT(name, value, reason) \
	{ name, NULL, set_absent, show_absent, .data = &(const struct absent){ value, reason } }
#define NEEDS_STORE	"the kernel's swap moves the pages of ordinary memory"
#define NEEDS_FAULTS	"a fault on ordinary memory cannot be made to wait"

static const struct setting absent_settings[] = {
	ABSENT("readahead", "0", NEEDS_STORE),
	ABSENT("prefetcher", NULL, NEEDS_STORE),
	ABSENT("fixed_origin", "none", "only a mounted arena can replay a trace"),
	ABSENT("window", "0", NEEDS_FAULTS),
	ABSENT("scope", "global", NEEDS_FAULTS),
	ABSENT("quota", "equal", NEEDS_FAULTS),
	ABSENT("load_control", "0", NEEDS_FAULTS),
	ABSENT("prepage", "0", NEEDS_STORE),
	ABSENT("fit", "first", NEEDS_STORE),
	{}
};

static const struct arena_ops governor_ops = {
	.host = &host_ops,
	.size = sizeof(struct governor),
	.frame_size = sizeof(struct tracked),
	.member_size = sizeof(struct member),
	.settings = absent_settings,
	.resize = resize,
	.check_policy = check_policy,
	.start_policy = start_policy,
	.harvest = harvest,
	.metadata_bytes = metadata_bytes,
	.collect = collect,
	.inspect = inspect,
	.reclaim = reclaim,
	.default_watermarks = default_watermarks,
	.update_counters = update_counters,
};

static void fault_queued(struct faults *faults)
{
	agents_alert(&container_of(faults, struct governor, faults)->agents);
}

static int start(struct governor *gov)
{
	struct arena *arena = &gov->control.arena;
	const struct setting *setting;
	int err = 0;

	if (!tlb_flush_proven())
		return refuse(arena->name, -EOPNOTSUPP,
			      "the TLB flush failed its test here, so R cannot be read from ordinary memory");
	for_each_setting(setting, arena)
		if (setting->def && !err)
			err = setting_set(arena, setting->name, setting->def);
	cache_watch(&gov->cache, &gov->tracker);
	return err ?: agents_init(&gov->agents, &gov->chooser) ?:
	       faults_listen(&gov->faults, &gov->spaces, fault_queued) ?: ticker_start(arena);
}

/* It watches from now on, but evicts nothing until an agent calls. */
struct governor *governor_create(const struct pagelab_attach *request)
{
	struct arena *arena = arena_create(request->name, &governor_ops);
	struct governor *gov;
	int err;

	if (IS_ERR(arena))
		return ERR_CAST(arena);
	gov = to_governor(arena);
	err = spaces_init(&gov->spaces, arena, request);
	track_init(&gov->tracker, &gov->spaces, &gov->faults);
	evict_init(&gov->evictor, &gov->tracker);
	gov->chooser.evictor = &gov->evictor;

	err = err ?: start(gov);
	if (err) {
		governor_destroy(gov);
		return ERR_PTR(err);
	}
	debugfs_add_arena(arena, &gov->folder);
	return gov;
}

/* No agent is calling. */
void governor_destroy(struct governor *gov)
{
	struct arena *arena = &gov->control.arena;

	faults_ignore(&gov->faults);
	cache_unwatch(&gov->cache);
	debugfs_remove_arena(arena);
	arena_stop(arena);
	agents_destroy(&gov->agents);
	track_destroy(&gov->tracker);
	spaces_destroy(&gov->spaces);
	arena_destroy(arena);
}
