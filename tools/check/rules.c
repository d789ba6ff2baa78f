// SPDX-License-Identifier: GPL-2.0
#include <malloc.h>

#include "rig.h"
#include "rules.h"

#define ROUNDS		300
#define ROUND_REFS	40
#define RESTARTS	64
#define RETRIES		(20 * RIG_FRAMES)
#define GUARD		0x5a

/* Work, with @event between the rounds; returns the digest of the victims. */
static u64 exercise(const struct policy_spec *spec, bool exact, u32 frames,
		    void (*event)(struct rig *rig))
{
	struct rig rig;
	u32 round;

	rig_start(&rig, spec, exact, frames, 0);
	for (round = 0; round < ROUNDS; round++) {
		rig_work(&rig, ROUND_REFS);
		if (event)
			event(&rig);
	}
	rig_stop(&rig);
	return rig.victims;
}

#define EVENT_RULE(event)							\
static void check_##event(const struct policy_spec *spec, bool exact)		\
{										\
	exercise(spec, exact, RIG_FRAMES, event);				\
	exercise(spec, exact, 5, event);					\
}

static void check_plain(const struct policy_spec *spec, bool exact)
{
	exercise(spec, exact, RIG_FRAMES, NULL);
	exercise(spec, exact, 3, NULL);
}

/* None, some, nearly all or all. */
static void locked(struct rig *rig)
{
	static const u32 percent[] = { 0, 10, 50, 99, 100 };
	u32 share = percent[rig_random(rig, ARRAY_SIZE(percent))], page;

	for (page = 0; page < RIG_PAGES; page++)
		rig->locked[page] = rig_random(rig, 100) < share;
}

static void daemon(struct rig *rig)
{
	u32 wanted = rig_random(rig, 32) ? rig_random(rig, 16) : U32_MAX;

	while (wanted-- && rig_reclaim(rig))
		;
}

static void removal(struct rig *rig)
{
	u32 one_in = rig_random(rig, 32) ? 16 : 1, page;

	for (page = 0; page < RIG_PAGES; page++)
		if (!rig_random(rig, one_in))
			rig_discard(rig, page);
}

static void prefetch(struct rig *rig)
{
	u32 first = rig_random(rig, 2 * rig->engine.limit), page;

	for (page = first; page < first + 8; page++)
		rig_access(rig, page, 0);
	for (; page < first + 12; page++)
		if (!rig->frame[page])
			pl_engine_miss(&rig->engine, rig->member, page);
}

static void busy(struct rig *rig)
{
	rig->busy = true;
}

static void resize(struct rig *rig)
{
	if (rig_random(rig, 16))
		return;
	if (pl_engine_resize(&rig->engine, 3 + rig_random(rig, RIG_FRAMES)))
		rig_fail("start() failed on a resize");
	while (rig->engine.used > rig->engine.limit)
		rig_reclaim(rig);
}

EVENT_RULE(locked)
EVENT_RULE(daemon)
EVENT_RULE(removal)
EVENT_RULE(prefetch)
EVENT_RULE(busy)
EVENT_RULE(resize)

/* Processes come and go, so each one's quota changes under its running policy. */
static void check_capacity(const struct policy_spec *spec, bool exact)
{
	struct pl_member members[6] = {}, *member;
	struct rig rig;
	u32 round;

	rig_start(&rig, spec, exact, RIG_FRAMES, 0);
	pl_engine_set_scope(&rig.engine, PL_SCOPE_LOCAL);
	for (round = 0; round < ROUNDS / 4; round++) {
		member = &members[rig_random(&rig, ARRAY_SIZE(members))];
		if (member->id && rig_random(&rig, 2)) {
			pl_engine_leave(&rig.engine, member);
			*member = (struct pl_member){};
			continue;
		}
		if (!member->id && pl_engine_join(&rig.engine, member))
			rig_fail("start() failed for a new process");
		rig.member = member;
		rig_work(&rig, 8 * ROUND_REFS);
	}
	rig_stop(&rig);
}

static void check_parameters(const struct policy_spec *spec, bool exact)
{
	const struct pl_param *params = spec->ops->params;
	int i;

	for (i = 0; i < PL_MAX_PARAMS && params[i].name; i++) {
		struct policy_spec extreme = *spec;

		if (params[i].def < params[i].min || params[i].def > params[i].max)
			rig_fail("the default of %s is out of range", params[i].name);
		extreme.param[i] = params[i].min;
		check_plain(&extreme, exact);
		extreme.param[i] = params[i].max;
		check_plain(&extreme, exact);
	}
}

/* The faulting instruction runs again after each fault, and needs all its pages at once. */
static void check_progress(const struct policy_spec *spec, bool exact)
{
	u32 round, retries, a, b;
	struct rig rig;

	/* The module runs a policy exactly only if it asks, and has no future for such a loop. */
	if (exact || (spec->ops->flags & PL_POLICY_FUTURE))
		return;
	rig_start(&rig, spec, false, RIG_FRAMES, 0);
	for (round = 0; round < ROUNDS; round++) {
		rig_work(&rig, ROUND_REFS);
		a = rig_random(&rig, RIG_PAGES);
		b = rig_random(&rig, RIG_PAGES);
		for (retries = 0; !rig.frame[a] || !rig.frame[b]; retries++) {
			if (retries == RETRIES)
				rig_fail("two pages that one instruction needs evict each other");
			rig_access(&rig, a, PL_R);
			rig_access(&rig, b, PL_R);
		}
	}
	rig_stop(&rig);
}

static void check_repeatable(const struct policy_spec *spec, bool exact)
{
	u64 expected = exercise(spec, exact, RIG_FRAMES, NULL);
	struct rig rig;

	rig_start(&rig, spec, exact, RIG_FRAMES, 40);
	rig.file = 0x9abcdefULL << 36;
	rig_work(&rig, ROUNDS * ROUND_REFS);
	if (rig.victims != expected)
		rig_fail("its victims depend on addresses, inode numbers or an earlier run");
	rig_stop(&rig);
}

static void check_text(const char *operation, const char *buf, size_t size)
{
	if (buf[size] != GUARD || !memchr(buf, '\0', size))
		rig_fail("%s() overran a buffer of %zu bytes", operation, size);
}

static void display(struct rig *rig)
{
	struct pl_policy *pol = pl_engine_policy(&rig->engine, rig->member);
	const struct pl_policy_ops *ops = rig->engine.ops;
	struct pl_frame *hand = ops->hand ? ops->hand(pol) : NULL;
	size_t size = rig->refs / ROUND_REFS % 2 ? 2 : 2048;
	char buf[4096] = "";
	u32 page;

	buf[size] = GUARD;
	if (ops->show)
		ops->show(pol, buf, size);
	check_text("show", buf, size);
	for (page = 0; page < RIG_PAGES; page++) {
		if (!rig->frame[page])
			continue;
		if (rig->frame[page] == hand)
			hand = NULL;
		buf[0] = '\0';
		if (ops->show_frame)
			ops->show_frame(pol, rig->frame[page], buf, size);
		check_text("show_frame", buf, size);
		if (strpbrk(buf, " \t\n"))
			rig_fail("show_frame() gave more than one word");
	}
	if (hand)
		rig_fail("hand() is not a frame that the policy holds");
}

static void check_display(const struct policy_spec *spec, bool exact)
{
	struct rig rig;

	rig_start(&rig, spec, exact, RIG_FRAMES, 0);
	display(&rig);
	rig_stop(&rig);
	if (exercise(spec, exact, RIG_FRAMES, display) != exercise(spec, exact, RIG_FRAMES, NULL))
		rig_fail("looking at its state changes its victims");
}

static size_t heap_in_use(void)
{
	struct mallinfo2 info = mallinfo2();

	return info.uordblks + info.hblkhd;
}

static void check_memory(const struct policy_spec *spec, bool exact)
{
	size_t before;
	struct rig rig;
	u32 i;

	rig_start(&rig, spec, exact, RIG_FRAMES, 0);
	before = heap_in_use();
	rig_work(&rig, ROUNDS * ROUND_REFS);
	if (heap_in_use() != before)
		rig_fail("it allocates or frees outside start() and stop()");

	/* malloc() keeps a few freed blocks, which count as in use; let those build up first. */
	for (i = 0; i < 2 * RESTARTS; i++) {
		if (i == RESTARTS)
			before = heap_in_use();
		pl_engine_set_policy(&rig.engine, spec->ops, spec->param, exact);
	}
	if (heap_in_use() >= before + RESTARTS * 2 * sizeof(long))
		rig_fail("stop() does not free all that start() allocates");
	rig_stop(&rig);
}

const struct rule rules[] = {
	{ "plain", "names a victim under mixed patterns, in as few as 3 frames", check_plain },
	{ "locked", "finds the frame that can go when others are locked", check_locked },
	{ "daemon", "names many victims in a row, with no incoming page", check_daemon },
	{ "removal", "survives the removal of any frame, or of all", check_removal },
	{ "prefetch", "takes an insert with no miss, and a miss with no insert", check_prefetch },
	{ "busy", "finishes when R is set again as fast as it is cleared", check_busy },
	{ "resize", "restarts over resident pages, more than its capacity too", check_resize },
	{ "capacity", "follows a quota that changes", check_capacity },
	{ "parameters", "works at both ends of each parameter's range", check_parameters },
	{ "progress", "lets an instruction have two pages at once", check_progress },
	{ "repeatable", "chooses alike in the simulator and the kernel", check_repeatable },
	{ "display", "shows its state within the buffer, and disturbs nothing", check_display },
	{ "memory", "allocates only in start(), and frees it in stop()", check_memory },
	{}
};
