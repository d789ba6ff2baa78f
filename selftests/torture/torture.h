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

/* With fewer frames, the processes could pin them all. */
#define PIN_FRAMES	24

struct tally {
	long operations, kills, changes, page_ins, page_outs;
};

/* rounds.c: one arena from mount to unmount, steered all the while. */
void model_round(const struct shape *shape, uint64_t seed, long ms, struct tally *tally);
void fio_round(const struct shape *shape, uint64_t seed, struct tally *tally);
void stress_round(const struct shape *shape, uint64_t seed, bool brief, struct tally *tally);

/* cycles.c: returns whether no memory leaked. */
bool module_cycles(int cycles);

/* leaks.c: the memory of a machine with no arena. */
struct memory {
	long free_kb, slab_kb;
};

struct memory memory_now(void);

/* Prints what has changed since @before, and returns whether it is too little to be a leak. */
bool memory_kept(const struct memory *before, bool slabs_may_grow);

/* Pages that the module allocated and no one has freed, or -1 without page_owner. */
long module_pages(void);

/* loader.c: attaches and detaches the policies in the folder @objects, until @stop. */
struct loader {
	bool ready, stop;
	long loads, detached, made_to_fail;
};

void load_policies(const char *objects, uint64_t seed, struct loader *loader);

/* secret.c: keeps a page mlocked through snapshots or moves until *@stop, and searches the disk. */
void keep_a_secret(const struct lab *lab, const struct shape *shape, uint64_t seed,
		   const bool *stop);

/* steer.c: one random change of settings. */
void steer(const struct lab *lab, const struct shape *shape, uint64_t *rng);

/* worker.c: random operations, until *@stop. */
void work(struct modelled *files, const struct shape *shape, uint64_t seed, int id,
	  const bool *stop, long *operations);

#endif /* SELFTESTS_TORTURE_H */
