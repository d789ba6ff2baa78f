// SPDX-License-Identifier: GPL-2.0
#include "history.h"

#define WAYS		8
#define TIME_BITS	11
#define TAG_BITS	(32 - TIME_BITS - PL_PAST_BITS)

/* A survey takes at most this many steps, so it drops old records before their time wraps. */
#define SURVEY_STEPS	96
#define SURVEY_BUCKETS	16

/* In the module, the bits of an identity above these are its file's. */
#define INDEX_BITS	36

struct pl_record {
	u32 tag:TAG_BITS;	/* 0 if unused */
	u32 used:TIME_BITS;
	u32 past:PL_PAST_BITS;
};

int pl_history_init(struct pl_history *history, u32 nr_records)
{
	history->nr_buckets = max_t(u32, nr_records / WAYS, SURVEY_BUCKETS);
	history->records = pl_alloc(history->nr_buckets, WAYS * sizeof(*history->records));
	return history->records ? 0 : -ENOMEM;
}

void pl_history_destroy(struct pl_history *history)
{
	pl_free(history->records);
}

/*
 * The file only permutes the tags, so that pages of one file are treated alike
 * whatever its inode number, here and in the simulator.
 */
static struct pl_record *locate(struct pl_history *history, u64 page, u32 *tag)
{
	u64 hash = (page & (BIT_ULL(INDEX_BITS) - 1)) * GOLDEN_RATIO_64;

	hash = (hash ^ hash >> 32) * GOLDEN_RATIO_64;
	*tag = 1 + ((u32)hash / 256 + (u32)(page >> INDEX_BITS)) % (BIT(TAG_BITS) - 1);
	return history->records + ((hash >> 32) * history->nr_buckets >> 32) * WAYS;
}

static u32 age_of(struct pl_record *record, u32 now)
{
	return (now - record->used) % BIT(TIME_BITS);
}

void pl_history_add(struct pl_history *history, u64 page, struct pl_past past, u32 used, u32 now)
{
	u32 tag, way;
	struct pl_record *bucket = locate(history, page, &tag);

	if (now - used >= PL_HORIZON)
		return;
	for (way = 0; way < WAYS && bucket[way].tag; way++)
		;
	if (way == WAYS)
		way = hash_64(history->overwritten++, ilog2(WAYS));
	bucket[way] = (struct pl_record){ .tag = tag, .used = used, .past = pl_past_pack(past) };
}

bool pl_history_take(struct pl_history *history, u64 page, u32 now, struct pl_past *past,
		     u32 *age)
{
	u32 tag, way;
	struct pl_record *bucket = locate(history, page, &tag);

	for (way = 0; way < WAYS; way++) {
		if (bucket[way].tag != tag)
			continue;
		bucket[way].tag = 0;
		*past = pl_past_unpack(bucket[way].past);
		*age = age_of(&bucket[way], now);
		return *age < PL_HORIZON;
	}
	return false;
}

void pl_history_survey(struct pl_history *history, struct pl_reuse *reuse, u32 now)
{
	u32 steps = min_t(u32, history->nr_buckets / SURVEY_BUCKETS, SURVEY_STEPS);
	u32 left = DIV_ROUND_UP(history->nr_buckets, steps), way;

	for (; left; left--) {
		struct pl_record *record = history->records + (size_t)history->surveyed * WAYS;

		for (way = 0; way < WAYS; way++, record++) {
			if (age_of(record, now) >= PL_HORIZON)
				record->tag = 0;
			if (record->tag)
				pl_reuse_waited(reuse, pl_past_class(pl_past_unpack(record->past)),
						pl_age_group(age_of(record, now)), steps);
		}
		if (++history->surveyed == history->nr_buckets)
			history->surveyed = 0;
	}
}
