// SPDX-License-Identifier: GPL-2.0
/*
 * Thrashing, and load control's decisions; the host does the swapping.
 *
 * A period is short of frames if some member needs them, its faults evict, and
 * the frames do not come from anyone who can spare them.  Two such periods in a
 * row are thrashing.  A page that was read ahead counts as a fault here.
 *
 * Load control then holds the member that has run longest.  The one that has
 * been held longest comes back when there is room for it, and in any case after
 * a turn, in exchange for the one that has run longest.  Both are queues, so
 * every member in time gets as much memory as it needs, or all there is.
 */
#include "internal.h"

/* Several, so that one burst of faults is not taken for a shortage. */
#define PERIOD_TICKS	4

/* A member is calm below the thrashing rate divided by this. */
#define CALM_DIVISOR	8

/* While a member is getting its pages back, its turn passes this much slower. */
#define REFILL_SLOWDOWN	8

/**
 * struct survey - what a period came to
 * @faults: of the members that need frames
 * @spare: frames that hold a page and could be spared
 * @claimed: frames that the running members have, or are about to
 * @running: members that are neither held nor idle
 */
struct survey {
	u64 faults;
	u32 spare;
	u64 claimed;
	u32 running;
};

static bool running(const struct pl_member *member)
{
	return !member->held && !member_idle(member);
}

static u32 footprint(const struct pl_member *member)
{
	return max(member->resident, member->claim);
}

static u64 pages_in(const struct pl_member *member)
{
	return member->faults + member->read_ahead;
}

/*
 * Above the thrashing rate it needs frames at once.  On a slow machine it may never
 * get there, so a lower rate will do if it lasts while all its pages go twice.
 */
static bool needs_frames(struct pl_load *load, struct pl_member *member, u64 faults, u64 elapsed)
{
	u64 rate = div64_u64(faults * 1000, elapsed ?: 1);

	if (rate <= load->thrash_rate / CALM_DIVISOR) {
		member->streak = 0;
		return false;
	}
	member->streak += faults;
	return rate > load->thrash_rate || member->streak > 2ULL * member->resident;
}

static void begin_period(struct pl_member *member)
{
	member->period_vtime = member->vtime;
	member->period_faults = pages_in(member);
	member->period_resident = member->resident;
}

static void survey_member(struct pl_engine *engine, struct pl_member *member, struct survey *survey)
{
	u64 faults = pages_in(member) - member->period_faults;
	u64 elapsed = member->vtime - member->period_vtime;
	bool grew = member->resident > member->period_resident;

	begin_period(member);
	member->thrashing = false;
	if (member->held)
		return;
	if (faults || elapsed || grew)
		member->quiet = 0;
	else if (!member_idle(member))
		member->quiet++;
	if (!grew)
		member->claim /= 2;

	if (member_idle(member)) {
		survey->spare += member->resident;
		return;
	}
	survey->running++;
	survey->claimed += footprint(member);
	member->thrashing = needs_frames(&engine->load, member, faults, elapsed);
	if (member->thrashing)
		survey->faults += faults;
	else
		survey->spare += member->resident - min(member->resident, member->working_set);
}

static void watch(struct pl_engine *engine, struct survey *survey)
{
	struct pl_load *load = &engine->load;
	struct pl_member *member;
	bool shortage;
	u32 id;

	survey->spare = engine->nobody.resident;
	for_each_member(member, id, engine)
		survey_member(engine, member, survey);

	/* Frames that the policy never takes, or a quota protects, are as good as none. */
	shortage = survey->faults && load->evictions > survey->faults / 2 &&
		   engine->used >= engine->limit - engine->limit / 4 &&
		   survey->spare + load->evictions / 4 >= load->spare;
	load->thrashing = shortage && load->shortage;
	load->shortage = shortage;
	load->spare = survey->spare;
	load->evictions = 0;
	for_each_member(member, id, engine)
		member->thrashing &= load->thrashing;
}

static struct pl_member *earlier(struct pl_member *first, struct pl_member *member)
{
	return first && first->place < member->place ? first : member;
}

static struct pl_member *longest_held(struct pl_engine *engine)
{
	struct pl_member *member, *first = NULL;
	u32 id;

	for_each_member(member, id, engine)
		if (member->held)
			first = earlier(first, member);
	return first;
}

/* Of the *@nr members worth holding: those with a quarter of an equal share or more. */
static struct pl_member *longest_running(struct pl_engine *engine, u32 nr_running, u32 *nr)
{
	struct pl_member *member, *first = NULL;
	u32 id;

	*nr = 0;
	for_each_member(member, id, engine) {
		if (!running(member) || 4ULL * nr_running * footprint(member) < engine->limit)
			continue;
		first = earlier(first, member);
		++*nr;
	}
	return first;
}

static void hold(struct pl_engine *engine, struct pl_member *member)
{
	/* One that is thrashing wants more than it has, but no one knows how much. */
	member->claim = min_t(u64, (u64)footprint(member) << member->thrashing, engine->limit);
	member->held = true;
	member->thrashing = false;
	member->place = engine->load.places++;
	engine->load.shortage = false;
	pl_quotas_withdraw(engine, member);
}

/* A member that has joined, or was held, may run. */
void pl_load_admit(struct pl_engine *engine, struct pl_member *member)
{
	member->held = false;
	member->quiet = 0;
	member->streak = 0;
	member->place = engine->load.places++;
	begin_period(member);
	pl_quotas_admit(engine, member);
}

static void control(struct pl_engine *engine, const struct survey *survey, u64 elapsed)
{
	struct pl_member *waiting = longest_held(engine), *oldest;
	struct pl_load *load = &engine->load;
	bool refilling = engine->used > load->used + engine->limit / 64, fits;
	u32 nr;

	oldest = longest_running(engine, survey->running, &nr);
	load->served = waiting ? load->served + elapsed * (refilling ? 1 : REFILL_SLOWDOWN) : 0;
	if (load->thrashing && nr > 1) {
		hold(engine, oldest);
		return;
	}
	if (!waiting)
		return;

	/* Until the faults die down, what the others have is less than they need. */
	fits = !survey->faults &&
	       survey->claimed + waiting->claim + waiting->claim / 8 <= engine->limit;
	if (oldest && !fits) {
		if (load->served < (u64)load->turn * REFILL_SLOWDOWN)
			return;
		hold(engine, oldest);
	}
	pl_load_admit(engine, waiting);
	load->served = 0;
}

void pl_load_tick(struct pl_engine *engine)
{
	struct pl_load *load = &engine->load;
	struct survey survey = {};

	if (++load->ticks == PERIOD_TICKS) {
		watch(engine, &survey);
		if (load->control)
			control(engine, &survey, engine->nobody.vtime - load->clock);
		load->ticks = 0;
		load->clock = engine->nobody.vtime;
		load->used = engine->used;
	}
	load->thrashing_ticks += load->thrashing;
}

void pl_engine_set_load_control(struct pl_engine *engine, bool on)
{
	struct pl_member *member;
	u32 id;

	engine->load.control = on;
	for_each_member(member, id, engine)
		if (member->held && !on)
			pl_load_admit(engine, member);
}
