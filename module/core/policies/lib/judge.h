/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Learning which of two pages will wait longer for its next use.
 *
 * A page is described by its age and by some traits, each of which has a value below
 * PL_TRAIT_VALUES.  Every value has a weight, and so has age:
 *
 *	score = weight of age * age + the sum of the weights of its traits' values
 *
 * A duel notes how two pages look now.  It is decided when either is used, whether or not
 * it is still resident: the other should have had the higher score.  The weights then
 * move that way, by more the worse they had it.  This is logistic regression on pairs.
 */
#ifndef PAGELAB_LIB_JUDGE_H
#define PAGELAB_LIB_JUDGE_H

#include <pagelab/policy.h>

#define PL_TRAITS	7
#define PL_TRAIT_VALUES	1024
#define PL_WEIGHT_ONE	65536

/* @age is a logarithm: 4 more is four times as old. */
struct pl_features {
	u16 trait[PL_TRAITS];
	u16 age;
};

/**
 * struct pl_judge - the weights, and the duels that are open
 * @weight: of each value of each trait
 * @age_weight: of 4 units of age
 * @rate: how far one duel can move a weight
 * @duels: a table of them
 * @nr_duels: its length
 * @decided: duels so far
 * @foreseen: those of them in which the weights were right
 */
struct pl_judge {
	s32 weight[PL_TRAITS][PL_TRAIT_VALUES];
	s32 age_weight;
	s32 rate;
	struct pl_duel *duels;
	u32 nr_duels;
	u64 decided;
	u64 foreseen;
};

/* Before it has learned anything, the older page has the higher score. */
int pl_judge_init(struct pl_judge *judge, u16 nr_duels, s32 rate);
void pl_judge_destroy(struct pl_judge *judge);

static inline s32 pl_judge_score(const struct pl_judge *judge, const struct pl_features *features)
{
	s32 score = judge->age_weight * features->age / 4;
	int i;

	for (i = 0; i < PL_TRAITS; i++)
		score += judge->weight[i][features->trait[i]];
	return score;
}

bool pl_duel_is_open(const struct pl_judge *judge, u16 duel);

/* Whatever @duel was about is forgotten. */
void pl_duel_open(struct pl_judge *judge, u16 duel, const u64 page[2],
		  const struct pl_features features[2]);

/* @page has been used, or has ceased to exist.  Nothing happens unless it is in @duel. */
void pl_duel_decide(struct pl_judge *judge, u16 duel, u64 page);
void pl_duel_cancel(struct pl_judge *judge, u16 duel, u64 page);

#endif /* PAGELAB_LIB_JUDGE_H */
