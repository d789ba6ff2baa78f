/* SPDX-License-Identifier: GPL-2.0 */
/* Each of these dies at the first thing that is wrong. */
#ifndef SELFTESTS_TORTURE_H
#define SELFTESTS_TORTURE_H

#include "model.h"

/* A kind of arena. */
struct shape {
	bool disk, fixed_layout;
	int page_size;
	int min_frames, max_frames;
};

struct tally {
	long operations, kills, changes, page_ins, page_outs;
};

/* rounds.c: one arena from mount to unmount, steered all the while. */
void model_round(const struct shape *shape, uint64_t seed, long ms, struct tally *tally);
void fio_round(const struct shape *shape, uint64_t seed, struct tally *tally);
void stress_round(const struct shape *shape, uint64_t seed, bool brief, struct tally *tally);

/* cycles.c: returns the KiB of free memory lost, which may be noise of either sign. */
long module_cycles(int cycles);

/* What the kernel's own caches can account for. */
#define NOISE_KB	2048

/* steer.c: one random change of settings. */
void steer(const struct lab *lab, const struct shape *shape, uint64_t *rng);

/* worker.c: random operations, until *@stop. */
void work(struct modelled *files, const struct shape *shape, uint64_t seed, int id,
	  const bool *stop, long *operations);

#endif /* SELFTESTS_TORTURE_H */
