// SPDX-License-Identifier: GPL-2.0
#include "reuse.h"

#define COUNT_ONE	256	/* counts have a fraction, so that they can fade */
#define MEAN_ONE	16
#define MAX_WAITS	3	/* the mean gives a new wait at least a quarter of the weight */
#define CERTAIN		BIT(16)	/* a probability of 1 */
#define PRIOR		(2 * COUNT_ONE)	/* the uses that a guess counts for */

unsigned int pl_past_class(struct pl_past past)
{
	if (!past.waits)
		return 0;
	return 1 + (past.waits > 1) * PL_OCTAVES + ilog2(past.mean / MEAN_ONE);
}

u32 pl_class_wait(unsigned int class)
{
	return class ? 1U << (class - 1) % PL_OCTAVES : 0;
}

u32 pl_past_pack(struct pl_past past)
{
	u32 octave;

	if (!past.waits)
		return 0;
	octave = ilog2(past.mean / MEAN_ONE);
	return past.waits << 6 | octave << 2 | (past.mean >> (octave + 2) & 3);
}

struct pl_past pl_past_unpack(u32 bits)
{
	u32 eighths = 8 + 2 * (bits & 3) + 1, octave = bits >> 2 & 15;

	return (struct pl_past){ .mean = eighths * (MEAN_ONE / 8) << octave, .waits = bits >> 6 };
}

struct pl_past pl_reuse_used(struct pl_reuse *reuse, struct pl_past past, u32 age)
{
	reuse->cell[pl_past_class(past)][pl_age_group(age)].uses += COUNT_ONE;

	/* Uses within one step are one burst, and say nothing of the wait for the next. */
	if (age) {
		past.mean = (past.mean * past.waits + min_t(u32, age, PL_HORIZON) * MEAN_ONE) /
			    (past.waits + 1);
		past.waits += past.waits < MAX_WAITS;
	}
	return past;
}

void pl_reuse_waited(struct pl_reuse *reuse, unsigned int class, unsigned int group, u32 pages)
{
	reuse->cell[class][group].time += (u64)pages * COUNT_ONE;
}

/* What comes of holding a page through some ages: each is a multiple of 1 / CERTAIN. */
struct spell {
	u64 hits;
	u64 steps;
};

/*
 * One age group.  The counts start from a guess that real ones soon outweigh:
 * a page will wait as long again as it has, plus as long as it used to.
 */
static struct spell expect(struct pl_reuse *reuse, unsigned int class, unsigned int group)
{
	struct pl_reuse_cell *cell = &reuse->cell[class][group];
	u32 end = pl_age_start(group + 1), width = end - pl_age_start(group);
	u64 guess = end + (pl_class_wait(class) ?: PL_TURN);
	u64 time = cell->time + PRIOR * guess, uses = (cell->uses + PRIOR) * width;
	u64 hits = div64_u64(uses * CERTAIN, time + uses / 2);

	if (hits >= CERTAIN)
		return (struct spell){ CERTAIN, div64_u64(time * width * CERTAIN, uses) + 1 };
	return (struct spell){ hits, width * (CERTAIN - hits / 2) };
}

/*
 * A page is worth the hits per step of the best spell for which it could be
 * held.  Going from old ages to young, @later has the spells that follow one
 * another, each poorer than the last; a spell absorbs those that improve it.
 */
void pl_reuse_appraise(struct pl_reuse *reuse, unsigned int class, u32 memory, u32 *worth)
{
	struct spell later[PL_AGES];
	int group, nr = 0;

	for (group = PL_AGES - 1; group >= 0; group--) {
		struct pl_reuse_cell *cell = &reuse->cell[class][group];
		struct spell spell = expect(reuse, class, group);

		while (nr && later[nr - 1].hits * spell.steps >= spell.hits * later[nr - 1].steps) {
			u64 unused = CERTAIN - spell.hits;

			nr--;
			spell.hits += unused * later[nr].hits / CERTAIN;
			spell.steps += unused * later[nr].steps / CERTAIN;
		}
		later[nr++] = spell;
		worth[group] = min_t(u64, div64_u64(spell.hits * PL_WORTH_ONE, spell.steps),
				     U32_MAX);

		cell->uses -= div_u64(cell->uses + memory - 1, memory);
		cell->time -= div_u64(cell->time + memory - 1, memory);
	}
}
