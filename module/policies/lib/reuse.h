/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A life table of pages: how soon a page is used again, given its past.
 *
 * A page is in one cell, by its class (how long it used to wait between uses)
 * and its age (how long it has waited now).  Each cell counts the uses that it
 * saw and the time that pages spent in it, resident or not.  Their ratio is the
 * rate of reuse, and from the rates along a class follows the worth of keeping
 * one of its pages.  Time is in steps, a fixed fraction of a memory's worth of
 * page loads.
 */
#ifndef PAGELAB_LIB_REUSE_H
#define PAGELAB_LIB_REUSE_H

#include <pagelab/policy.h>

#define PL_TURN		64	/* steps in which as many pages load as there are frames */
#define PL_HORIZON	1024	/* the greatest age that is told apart */
#define PL_AGES		20
#define PL_OCTAVES	11
#define PL_CLASSES	(1 + 2 * PL_OCTAVES)
#define PL_PAST_BITS	8

/* A worth of one hit for each step that a frame is held. */
#define PL_WORTH_ONE	BIT(20)

/* What is known of a page's waits: how many there were, and their running mean. */
struct pl_past {
	u16 mean;		/* in sixteenths of a step */
	u8 waits;
};

struct pl_reuse {
	struct pl_reuse_cell {
		u64 uses;
		u64 time;
	} cell[PL_CLASSES][PL_AGES];
};

/* Ages are grouped two to an octave: 0, 1, 2, 3, 4-5, 6-7, 8-11 ... */
static inline unsigned int pl_age_group(u32 age)
{
	unsigned int octave;

	if (age < 4)
		return age;
	octave = ilog2(age);
	return min_t(u32, 2 * octave + ((age >> (octave - 1)) & 1), PL_AGES - 1);
}

static inline u32 pl_age_start(unsigned int group)
{
	return group < 4 ? group : (2 + (group & 1)) << (group / 2 - 1);
}

/* Class 0 has no past.  Then come the octaves of a single wait, and those of a mean. */
unsigned int pl_past_class(struct pl_past past);

/* The least mean wait of a class, which is 0 for pages with no past. */
u32 pl_class_wait(unsigned int class);

/* To PL_PAST_BITS bits and back; the mean loses all but its leading digits. */
u32 pl_past_pack(struct pl_past past);
struct pl_past pl_past_unpack(u32 bits);

/* A page with @past was used at @age.  Returns its past from now on. */
struct pl_past pl_reuse_used(struct pl_reuse *reuse, struct pl_past past, u32 age);

/* @pages pages spent a step in a cell. */
void pl_reuse_waited(struct pl_reuse *reuse, unsigned int class, unsigned int group, u32 pages);

/* Give the @worth of each age in @class, then forget one part in @memory of its counts. */
void pl_reuse_appraise(struct pl_reuse *reuse, unsigned int class, u32 memory, u32 *worth);

#endif /* PAGELAB_LIB_REUSE_H */
