/* SPDX-License-Identifier: GPL-2.0 */
/* The members' memory cgroup and those above it, whose limits bind the members too. */
#ifndef PAGELAB_GOVERN_LINEAGE_H
#define PAGELAB_GOVERN_LINEAGE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* The members' own comes first.  The root has no limits, and is left out. */
struct lineage {
	unsigned int count;
	struct level {
		char *path;
		int folder;
	} *level;
};

#define for_each_level(at, lineage) \
	for (const struct level *at = (lineage)->level; at < (lineage)->level + (lineage)->count; at++)

/* From the folder @cgroup upwards or, if that is NULL, from the cgroup of @pid. */
int lineage_open(struct lineage *lineage, const char *cgroup, pid_t pid);
void lineage_close(struct lineage *lineage);

/* Warns if one of them has a limit on memory that is less than @frames. */
void lineage_warn_of_limit(const struct lineage *lineage, uint64_t frames);

/* A limit on swap, in pages. */
struct swap_room {
	uint64_t size, left;
	const char *file, *path;	/* NULL for the machine's swap itself */
};

/* The limit that leaves the least room. */
struct swap_room lineage_swap_room(const struct lineage *lineage);

bool swap_room_is_full(const struct swap_room *room);

/* That limit in words.  The caller frees them. */
char *swap_room_text(const struct swap_room *room);

#endif /* PAGELAB_GOVERN_LINEAGE_H */
