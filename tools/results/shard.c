// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/parse.h"
#include "shard.h"

#define MAX_SHARDS	100000	/* far more than a cluster's job array, and few enough to list */
#define MAX_NAMED	20	/* missing shards: a screenful */

static const struct field shard_fields[] = {
	REQUIRED("index", COUNT, struct shard, index),
	REQUIRED("count", COUNT, struct shard, count),
	{ }
};

struct shard shard_parse(const char *text)
{
	char *index = xstrdup(text), *count = index;
	struct shard shard;

	strsep(&count, "/");
	if (!count)
		die_usage("--shard: '%s' is not I/N, such as 2/8", text);
	shard.count = parse_count("--shard", count, 1, MAX_SHARDS);
	shard.index = parse_count("--shard", index, 1, shard.count);
	free(index);
	return shard;
}

void shard_write(json_t *json, struct shard shard, size_t nr_rows)
{
	json_t *object = fields_write(document_keep(json_object()), shard_fields, &shard);

	json_object_set_new(object, "rows", json_integer(nr_rows));
	if (shard.count)
		json_object_set(json, "shard", object);
}

struct saved saved_check(const char *file, json_t *json)
{
	static const struct field fields[] = {
		REQUIRED("command", WORDS, struct saved, command),
		{ }
	};
	struct saved saved = { .file = file, .json = json };
	json_t *shard = json_object_get(json, "shard");

	if (!shard)
		return saved;
	fields_read(file, json, fields, &saved);
	fields_read(file, shard, shard_fields, &saved.shard);
	if (!saved.shard.index || saved.shard.index > saved.shard.count ||
	    saved.shard.count > MAX_SHARDS)
		die("%s: there is no shard %llu/%llu", file, saved.shard.index, saved.shard.count);
	if (json_is_true(json_object_get(json, "interrupted")))
		die("%s is incomplete: shard %llu/%llu was interrupted; run it again", file,
		    saved.shard.index, saved.shard.count);
	if (json_array_size(json_object_get(json, "results")) <
	    json_number_value(json_object_get(shard, "rows")))
		die("%s is incomplete: shard %llu/%llu has lost rows", file, saved.shard.index,
		    saved.shard.count);
	return saved;
}

/* @stranger is a shard of another command, which may have been meant for this sweep. */
static void require_all(const struct saved *first, const struct saved *slots,
			const struct saved *stranger)
{
	u64 count = first->shard.count, missing = 0;

	for (u64 i = 0; i < count; i++)
		if (!slots[i].file && missing++ < MAX_NAMED)
			note("shard %llu/%llu is missing", i + 1, count);
	if (!missing)
		return;
	if (stranger)
		note("%s is shard %llu/%llu of a different command: pagelab %s", stranger->file,
		     stranger->shard.index, stranger->shard.count,
		     printable(words_for_shell(stranger->command)));
	die(missing > 1 ? "%llu of the %llu shards that go with %s are missing, from: pagelab %s" :
			  "%llu of the %llu shards that go with %s is missing, from: pagelab %s",
	    missing, count, first->file, printable(words_for_shell(first->command)));
}

size_t shards_gather(struct saved *files, size_t count)
{
	const struct saved first = files[0], *stranger = NULL;
	size_t nr_others = 0, nr_shards = first.shard.count;
	struct saved *slots;

	if (!nr_shards)
		return 1;
	slots = xcalloc(nr_shards, sizeof(*slots));
	for (size_t i = 0; i < count; i++) {
		const struct saved file = files[i];

		if (!json_equal(file.command, first.command)) {
			if (file.shard.count)
				stranger = &files[nr_others];
			files[nr_others++] = file;
			continue;
		}
		if (file.shard.count != nr_shards)
			die("%s is one of %zu shards, but %s is one of %llu", first.file, nr_shards,
			    file.file, file.shard.count);
		if (slots[file.shard.index - 1].file)
			die("shard %llu/%zu is repeated, in %s and %s", file.shard.index, nr_shards,
			    slots[file.shard.index - 1].file, file.file);
		slots[file.shard.index - 1] = file;
	}
	require_all(&first, slots, stranger);
	memmove(files + nr_shards, files, nr_others * sizeof(*files));
	memcpy(files, slots, nr_shards * sizeof(*files));
	free(slots);
	return nr_shards;
}
