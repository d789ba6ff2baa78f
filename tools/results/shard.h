/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Shards.  A sweep is a list of cells, each holding the rows that are ranked
 * against each other.  The cells are dealt out to the shards like cards.
 */
#ifndef RESULTS_SHARD_H
#define RESULTS_SHARD_H

#include "fields.h"

/* Number @index of @count, from 1.  All zero is the whole sweep. */
struct shard {
	u64 index, count;
};

/* A file of results, as far as shards matter. */
struct saved {
	const char *file;
	json_t *json;
	json_t *command;	/* the same in all the shards of a sweep */
	struct shard shard;
};

struct shard shard_parse(const char *text);

static inline bool shard_has(struct shard shard, size_t cell)
{
	return !shard.count || cell % shard.count == shard.index - 1;
}

/* Does nothing for the whole sweep. */
void shard_write(json_t *json, struct shard shard, size_t nr_rows);

/* Exits if @json is a shard that is not complete. */
struct saved saved_check(const char *file, json_t *json);

/*
 * Moves the other shards of the sweep of @files[0] up behind it, in order, and
 * returns how many files that sweep has.  Exits if one is missing or repeated.
 */
size_t shards_gather(struct saved *files, size_t count);

#endif /* RESULTS_SHARD_H */
