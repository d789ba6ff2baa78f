/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A host for the engine that treats a policy as the module can at its worst.
 * It runs in a process of its own, which a broken rule ends.
 */
#ifndef PAGELAB_CHECK_RIG_H
#define PAGELAB_CHECK_RIG_H

#include <pagelab/engine.h>

#include "base/util.h"
#include "policy/registry.h"

/* More than the 64 up to which wsclock takes no short cuts. */
#define RIG_FRAMES	160
#define RIG_PAGES	1024

/**
 * struct rig - a memory under test
 * @engine: its engine
 * @frame: of each page, if it is resident
 * @member: the process that runs
 * @file: added to a page's number to give its identity
 * @locked: pages that cannot be evicted
 * @busy: every page is referenced whenever the policy looks
 * @random: state of rig_random()
 * @refs: references so far
 * @victims: a digest of the victims so far, in order
 */
struct rig {
	struct pl_engine engine;
	struct pl_frame *frame[RIG_PAGES];
	struct pl_member *member;
	u64 file;
	bool locked[RIG_PAGES];
	bool busy;
	u64 random;
	u64 refs;
	u64 victims;
};

/* Tell standard output what is wrong, and end the process. */
void rig_fail(const char *format, ...) __printf(1, 2) __noreturn;

/* @padding moves the frames to other addresses. */
void rig_start(struct rig *rig, const struct policy_spec *spec, bool exact, u32 frames,
	       size_t padding);
void rig_stop(struct rig *rig);

u32 rig_random(struct rig *rig, u32 below);

/* @bits as for pl_engine_insert(): without PL_R, the page is prefetched. */
void rig_access(struct rig *rig, u32 page, unsigned int bits);

/* Make @refs references, with ticks among them, in a mix of patterns. */
void rig_work(struct rig *rig, u32 refs);

/* As the daemon does; false if there is no victim. */
bool rig_reclaim(struct rig *rig);
void rig_discard(struct rig *rig, u32 page);

#endif /* PAGELAB_CHECK_RIG_H */
