// SPDX-License-Identifier: GPL-2.0
/* What must hold of the policies on any string.  A failure names its seed. */
#include "../../lib/harness.h"
#include "machine.h"
#include "../../../module/core/policies/lib/queue.h"

#define SEEDS	24

static struct ref refs[STRING_REFS];

/* Makes the string of @seed, and gives its number of frames, from 1 to 97. */
static u32 begin(uint64_t seed)
{
	u32 frames = seed % 2 ? 1 + seed / 2 : 1 + 4 * seed;

	make_string(refs, 3 * frames + 2, seed);
	return frames;
}

#define for_each_seed(seed)	for (uint64_t seed = 1; seed <= SEEDS; seed++)
#define for_each_ref(ref)	for (struct ref *ref = refs; ref < refs + STRING_REFS; ref++)

#define check(cond, machine, seed)						\
	do {									\
		if (!(cond))							\
			die("%s, seed %d: failed: %s", (machine)->engine.ops->name, \
			    (int)(seed), #cond);				\
	} while (0)

static struct machine *run(const struct pl_policy_ops *ops, u32 frames)
{
	struct machine *machine = machine_new(ops, frames, false);

	for_each_ref(ref)
		machine_access(machine, NULL, ref);
	return machine;
}

TEST(nothing_beats_opt)
{
	for_each_seed(seed) {
		u32 frames = begin(seed);
		struct machine *opt = run(policy_named("opt"), frames);

		for_each_policy(at) {
			struct machine *machine = run(*at, frames);

			check(machine->faults >= opt->faults, machine, seed);
			machine_free(machine);
		}
		machine_free(opt);
	}
}

/* Among pages with no further use, opt may drop any. */
static bool keeps_the_stack_property(const char *name, uint64_t seed)
{
	u32 frames = begin(seed);
	struct machine *less = machine_new(policy_named(name), frames, false);
	struct machine *more = machine_new(policy_named(name), frames + 1, false);
	bool dead[MACHINE_PAGES] = {}, holds = true;

	for_each_ref(ref) {
		machine_access(less, NULL, ref);
		machine_access(more, NULL, ref);
		dead[ref->page] = ref->next_use == PL_NEVER && !strcmp(name, "opt");
		for (u32 page = 0; page < 3 * frames + 2; page++)
			holds &= !less->ptes[page].frame || more->ptes[page].frame || dead[page];
	}
	machine_free(less);
	machine_free(more);
	return holds;
}

TEST(lru_and_opt_keep_the_stack_property)
{
	for_each_seed(seed) {
		EXPECT_TRUE(keeps_the_stack_property("lru", seed));
		EXPECT_TRUE(keeps_the_stack_property("opt", seed));
	}
}

TEST(fifo_does_not)
{
	EXPECT_FALSE(keeps_the_stack_property("fifo", 5));
}

/* Locks or unlocks some page; at least one frame stays unlocked. */
static void toggle_lock(struct machine *machine, uint64_t seed)
{
	u32 pages = 3 * machine->engine.limit + 2, locked = 0;
	struct pte *pte = &machine->ptes[random_below(&seed, pages)];

	for (u32 page = 0; page < pages; page++)
		locked += machine->ptes[page].locked;
	pte->locked = pte->frame && !pte->locked && locked + 1 < machine->engine.limit;
}

static void expect_same_victims(struct machine *a, struct machine *b, uint64_t seed, bool b_ticks)
{
	for_each_ref(ref) {
		struct ref other = *ref;

		other.tick &= b_ticks;
		if (seed % 3 == 0) {
			toggle_lock(a, seed * STRING_REFS + (ref - refs));
			toggle_lock(b, seed * STRING_REFS + (ref - refs));
		}
		check(machine_access(a, NULL, ref) == machine_access(b, NULL, &other), b, seed);
	}
	machine_free(a);
	machine_free(b);
}

TEST(clock_equals_second_chance)
{
	for_each_seed(seed) {
		u32 frames = begin(seed);

		expect_same_victims(machine_new(policy_named("clock"), frames, false),
				    machine_new(policy_named("second-chance"), frames, false),
				    seed, true);
	}
}

TEST(ticks_do_not_disturb_fifo_or_clock)
{
	for_each_seed(seed) {
		const struct pl_policy_ops *ops = policy_named(seed % 4 ? "clock" : "fifo");
		u32 frames = begin(seed);

		expect_same_victims(machine_new(ops, frames, true), machine_new(ops, frames, true),
				    seed, false);
	}
}

TEST(sampling_the_page_table_equals_being_told)
{
	for_each_seed(seed) {
		u32 frames = begin(seed);

		for_each_policy(at)
			expect_same_victims(machine_new(*at, frames, false),
					    machine_new(*at, frames, true), seed, true);
	}
}

/* The engine would refuse a locked frame, and count a fallback. */
TEST(no_policy_chooses_a_locked_frame)
{
	for_each_seed(seed) {
		u32 frames = begin(seed);

		for_each_policy(at) {
			struct machine *machine = machine_new(*at, frames, seed % 4 < 2);

			for_each_ref(ref) {
				toggle_lock(machine, seed * STRING_REFS + (ref - refs));
				machine_access(machine, NULL, ref);
			}
			check(!machine->engine.fallbacks, machine, seed);
			machine_free(machine);
		}
	}
}

/* A page as the textbook's rules see it, kept apart from the engine. */
struct book_page {
	bool resident, r, m, loaded;
	u64 aging, nfu, used_at, idle_ticks;
};

static void book_tick(struct book_page *page)
{
	page->aging = page->aging >> 1 | page->r << 7;
	page->nfu += page->r;
	page->idle_ticks = page->r ? 0 : page->idle_ticks + 1;
	page->r = false;
	page->loaded = false;
}

/* A victim must have the lowest rank. */
static u64 book_rank(const char *name, const struct book_page *page)
{
	if (!strcmp(name, "lru"))
		return page->used_at;
	if (!strcmp(name, "nru"))
		return 2 * page->r + page->m;
	if (!strcmp(name, "ws"))	/* with a tau of 2 */
		return page->r ? 4 + page->m : 3 - min(page->idle_ticks, 3ULL);
	if (page->loaded)
		return U64_MAX;
	return strcmp(name, "nfu") ? page->aging : page->nfu;
}

static void follow_the_book(const char *name, uint64_t seed)
{
	u32 frames = begin(seed), pages = 3 * frames + 2;
	struct machine *machine = machine_new(policy_named(name), frames, seed % 4 < 2);
	struct book_page book[pages];

	memset(book, 0, sizeof(book));
	for_each_ref(ref) {
		long victim = machine_access(machine, NULL, ref);
		struct book_page *page = &book[ref->page];

		for (u32 i = 0; i < pages && ref->tick; i++)
			book_tick(&book[i]);
		for (u32 i = 0; i < pages && victim != NO_VICTIM; i++)
			check(!book[i].resident ||
			      book_rank(name, &book[victim]) <= book_rank(name, &book[i]),
			      machine, seed);
		if (victim != NO_VICTIM)
			book[victim].resident = false;
		if (!page->resident)
			*page = (struct book_page){ .resident = true, .loaded = true };
		page->r = true;
		page->m |= ref->write;
		page->used_at = ref - refs;
	}
	machine_free(machine);
}

TEST(victims_are_those_of_the_textbook_rules)
{
	static const char *const names[] = { "lru", "nru", "nfu", "aging", "ws" };

	for_each_seed(seed)
		for (size_t i = 0; i < ARRAY_SIZE(names); i++)
			follow_the_book(names[i], seed);
}

/* Some policies take short cuts.  These do the same by the books' full scans. */
static struct pl_frame *scanning_ws_victim(struct pl_policy *pol, u64 incoming)
{
	struct pl_frame *frame, *oldest = NULL, *clean = NULL;
	struct list_head *queue = pol->data;

	list_for_each_entry(frame, queue, link) {
		if (!pl_evictable(pol, frame))
			continue;
		if (pl_referenced(pol, frame))
			clean = clean ?: pl_modified(pol, frame) ? NULL : frame;
		else if (pl_frame_age(pol, frame) > pol->param[0])
			return frame;
		else if (!oldest || pl_frame_age(pol, frame) > pl_frame_age(pol, oldest))
			oldest = frame;
	}
	return oldest ?: clean ?: pl_queue_victim(pol, incoming);
}

static struct pl_frame *scanning_esc_victim(struct pl_policy *pol, u64 incoming)
{
	for (u32 pass = 0;; pass++) {
		for (u32 left = pol->nr_frames; left; left--, pl_queue_rotate(pol)) {
			struct pl_frame *frame = pl_queue_head(pol);

			if (!pl_referenced(pol, frame) && pl_modified(pol, frame) == pass % 2)
				return frame;
			if (pass % 2)
				pl_test_and_clear_referenced(pol, frame);
		}
	}
}

static void count_use(struct pl_policy *pol, struct pl_frame *frame)
{
	if (!frame->priv[0]++ || pol->param[0])
		pl_queue_append(pol, frame);
}

static struct pl_frame *scan_counts(struct pl_policy *pol, int sign)
{
	struct pl_frame *frame, *best = NULL;
	struct list_head *queue = pol->data;

	list_for_each_entry(frame, queue, link)
		if (pl_evictable(pol, frame) &&
		    (!best || sign * (s64)frame->priv[0] > sign * (s64)best->priv[0]))
			best = frame;
	return best;
}

static struct pl_frame *scanning_lfu_victim(struct pl_policy *pol, u64 incoming)
{
	return scan_counts(pol, -1);
}

static struct pl_frame *scanning_mfu_victim(struct pl_policy *pol, u64 incoming)
{
	return scan_counts(pol, 1);
}

static struct pl_policy_ops scanning(const struct pl_policy_ops *ops,
				     struct pl_frame *(*victim)(struct pl_policy *, u64))
{
	struct pl_policy_ops plain = *ops;

	plain.start = pl_queue_start;
	plain.stop = NULL;
	plain.insert = ops->hit ? count_use : pl_queue_append;
	plain.hit = ops->hit ? count_use : NULL;
	plain.victim = victim;
	plain.remove = pl_queue_remove;
	plain.tick = ops->tick ? pl_queue_clear_referenced : NULL;
	return plain;
}

TEST(ws_chooses_as_a_scan_of_every_frame_does)
{
	const struct pl_policy_ops *ws = policy_named("ws");
	struct pl_policy_ops plain = scanning(ws, scanning_ws_victim);

	for_each_seed(seed) {
		u32 frames = begin(seed);

		expect_same_victims(machine_new(&plain, frames, false),
				    machine_new(ws, frames, seed % 4 < 2), seed, true);
	}
}

/* The books lock no pages, and so neither do these seeds. */
TEST(enhanced_second_chance_chooses_as_four_full_passes_do)
{
	const struct pl_policy_ops *esc = policy_named("enhanced-second-chance");
	struct pl_policy_ops plain = scanning(esc, scanning_esc_victim);

	for_each_seed(seed) {
		u32 frames = begin(seed);

		expect_same_victims(machine_new(&plain, frames, false),
				    machine_new(esc, frames, seed % 4 < 2), 3 * seed + 1, true);
	}
}

TEST(lfu_and_mfu_choose_as_a_scan_of_the_counts_does)
{
	for_each_seed(seed) {
		struct pl_policy_ops ops = *policy_named(seed % 4 < 2 ? "lfu" : "mfu"), plain;
		u32 frames = begin(seed);

		ops.flags |= PL_POLICY_EXACT;
		ops.params[pl_param_find(&ops, "lru_ties")].def = seed % 8 < 4;
		plain = scanning(&ops, seed % 4 < 2 ? scanning_lfu_victim : scanning_mfu_victim);
		expect_same_victims(machine_new(&plain, frames, false),
				    machine_new(&ops, frames, false), seed, true);
	}
}

TEST(random_treats_all_frames_alike)
{
	struct machine *machine = machine_new(policy_named("random"), 8, false);
	int chosen[8] = {};

	for (u32 i = 0; i < 8008; i++) {
		struct ref ref = { .page = i % MACHINE_PAGES };

		if (machine_access(machine, NULL, &ref) != NO_VICTIM)
			chosen[machine->ptes[ref.page].frame->nr]++;
	}
	for (int i = 0; i < 8; i++)
		EXPECT_LT(abs(chosen[i] - 1000), 120);
	machine_free(machine);
}

/* In the module each look at a page is a walk of the page tables. */
static double looks_per_fault(const struct pl_policy_ops *ops, u32 frames)
{
	struct machine *machine = machine_new(ops, frames, true);
	uint64_t seed = 1;
	double looks;

	for (u32 i = 1; i < 30 * frames; i++) {
		struct ref ref = {
			.page = random_below(&seed, 2 * frames),
			.write = !random_below(&seed, 4),
			.tick = i % (frames / 2) == 0,
		};

		machine_access(machine, NULL, &ref);
	}
	looks = (double)machine->looks / machine->faults;
	machine_free(machine);
	return looks;
}

TEST(no_policy_looks_at_more_pages_in_a_larger_memory)
{
	for_each_policy(at) {
		double few = looks_per_fault(*at, 200), many = looks_per_fault(*at, 2000);

		EXPECT_TRUE(many < 2 * few) {
			TH_LOG("%s: %.1f looks a fault, then %.1f", (*at)->name, few, many);
		}
	}
}

TEST_HARNESS_MAIN
