// SPDX-License-Identifier: GPL-2.0
#include "judge.h"

#define FIRST_AGE_WEIGHT	(PL_WEIGHT_ONE * 3 / 10)
#define MAX_WEIGHT		(16 * PL_WEIGHT_ONE)	/* keeps a score within 32 bits */

struct pl_duel {
	u64 page[2];
	struct pl_features features[2];
	bool open;
};

int pl_judge_init(struct pl_judge *judge, u16 nr_duels, s32 rate)
{
	judge->age_weight = FIRST_AGE_WEIGHT;
	judge->rate = rate;
	judge->nr_duels = nr_duels;
	judge->duels = pl_alloc(nr_duels, sizeof(*judge->duels));
	return judge->duels ? 0 : -ENOMEM;
}

void pl_judge_destroy(struct pl_judge *judge)
{
	pl_free(judge->duels);
}

bool pl_duel_is_open(const struct pl_judge *judge, u16 duel)
{
	return judge->duels[duel].open;
}

void pl_duel_open(struct pl_judge *judge, u16 duel, const u64 page[2],
		  const struct pl_features features[2])
{
	judge->duels[duel] = (struct pl_duel){ { page[0], page[1] }, { features[0], features[1] }, true };
}

static bool close_duel(struct pl_duel *duel, u64 page)
{
	if (!duel->open || (duel->page[0] != page && duel->page[1] != page))
		return false;
	duel->open = false;
	return true;
}

void pl_duel_cancel(struct pl_judge *judge, u16 duel, u64 page)
{
	close_duel(&judge->duels[duel], page);
}

static void nudge(s32 *weight, s32 step)
{
	*weight = clamp_t(s32, *weight + step, -MAX_WEIGHT, MAX_WEIGHT);
}

void pl_duel_decide(struct pl_judge *judge, u16 nr, u64 page)
{
	struct pl_duel *duel = &judge->duels[nr];
	const struct pl_features *sooner, *later;
	s32 lead, error, step;
	int i;

	if (!close_duel(duel, page))
		return;
	sooner = &duel->features[duel->page[1] == page];
	later = &duel->features[duel->page[1] != page];
	lead = pl_judge_score(judge, later) - pl_judge_score(judge, sooner);
	judge->decided++;
	judge->foreseen += lead > 0;

	/* The logistic curve as a straight line: no error from a lead of 4 on. */
	error = clamp_t(s32, PL_WEIGHT_ONE / 2 - lead / 8, 0, PL_WEIGHT_ONE);
	step = (s64)error * judge->rate / PL_WEIGHT_ONE;
	for (i = 0; i < PL_TRAITS; i++) {
		nudge(&judge->weight[i][later->trait[i]], step);
		nudge(&judge->weight[i][sooner->trait[i]], -step);
	}
	nudge(&judge->age_weight, step * (later->age - sooner->age) / 2);
}
