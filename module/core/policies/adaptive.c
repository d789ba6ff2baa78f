// SPDX-License-Identifier: GPL-2.0
/*
 * Adaptive: learn which pages wait longest for their next use, and evict those.
 *
 * describe() sums a page up in its age and a few traits: the instruction that faulted
 * it in, how long it used to wait, when its neighbours were used, and where it lies from
 * the last fault.  A judge (lib/judge.h) gives each such description a score, and learns
 * from pairs of pages which of the two is used first.  The victim is the best scorer of
 * a small random sample.
 *
 * It starts out as LRU, and knows no patterns.  In a loop it learns that young pages wait
 * longest; under a skewed load, that those which used to wait long do.
 *
 * Time is counted in loads.  A step is a power of two, from 1/128 to 1/64 of the frames.
 */
#include <uapi/pagelab.h>

#include "lib/judge.h"
#include "lib/pool.h"

#define SAMPLE		16	/* frames drawn for each victim */
#define FINALISTS	4	/* of which the best are looked at again for the next */
#define MAX_ROUNDS	16	/* of sampling, before any frame will do */
#define POLLS		4	/* frames for each load */
#define MAX_DUELS	2048
#define MAX_AGE		1023U	/* steps */
#define WAYS		4	/* entries in a bucket of evicted pages */
#define AREA_SHIFT	3	/* neighbours are the 8 pages of an aligned block */
#define SWEEP_GAP	8	/* faults this near each other may be part of a sweep */

enum { MEMORY, HISTORY };

/**
 * struct page_state - what is known of a page, resident or not
 * @place: where its frame is in @frames; for an evicted page, a tag
 * @used: the time of its last use
 * @pace: the running mean of its waits, in quarters of a step
 * @duel: the last that it was put in
 * @site: a hash of the origin of its last fault
 * @wait: scale() of its last wait
 * @waits: how many it has had, up to 3
 * @refaults: how often it has been evicted and come back, up to 3
 * @fresh: no use has been seen since it was loaded
 */
struct page_state {
	u32 place;
	u32 used;
	u16 pace;
	u16 duel;
	u8 site;
	u8 wait;
	u8 waits:2;
	u8 refaults:2;
	u8 fresh:1;
};

/**
 * struct adaptive - the policy's data
 * @judge: see there
 * @frames: all that it holds, in no order
 * @finalists: the runners-up for the last victim, best first; NULL where there is none
 * @evicted: a hash table of pages that were, which forgets when it is full
 * @nr_buckets: of that
 * @area_used: when a page of each block was last used, by a hash of the block
 * @nr_areas: length of that
 * @now: loads so far
 * @ticked: the time of the last tick
 * @hand: in @frames; see poll_ages()
 * @step_shift: log2 of the loads in a step
 * @last_refault: index of the last page that came back
 * @sweep: above 2 while those go up through memory, below -2 while they go down
 * @victim_age: of the last victim, in loads
 * @random: state of the generator
 */
struct adaptive {
	struct pl_judge judge;
	struct pl_frame **frames;
	struct pl_frame *finalists[FINALISTS];
	struct page_state *evicted;
	u32 nr_buckets;
	u32 *area_used;
	u32 nr_areas;
	u32 now;
	u32 ticked;
	u32 hand;
	unsigned int step_shift;
	u64 last_refault;
	int sweep;
	u32 victim_age;
	u64 random;
};

static struct page_state *state(struct pl_frame *frame)
{
	return pl_frame_priv(frame, struct page_state);
}

/* Hashes leave the file out, so that choices do not depend on its inode number. */
static u64 index_of(u64 page)
{
	return page & (BIT_ULL(PAGELAB_INDEX_BITS) - 1);
}

static u32 hash_below(u64 key, u32 limit)
{
	return (u64)hash_64(key, 32) * limit >> 32;
}

static u32 random_below(struct adaptive *ad, u32 limit)
{
	ad->random = ad->random * 6364136223846793005ULL + 1442695040888963407ULL;
	return (ad->random >> 32) * limit >> 32;
}

/* Two classes to an octave: 0, 1, 2, 3, 4-5, 6-7, 8-11 ...  This is 19 for MAX_AGE. */
static unsigned int scale(u32 n)
{
	unsigned int octave;

	if (n < 4)
		return n;
	octave = ilog2(n);
	return 2 * octave + (n >> (octave - 1) & 1);
}

static u32 steps_since(struct adaptive *ad, u32 time)
{
	return min((ad->now - time) >> ad->step_shift, MAX_AGE);
}

static u32 *area_of(struct adaptive *ad, u64 page)
{
	return &ad->area_used[hash_below(index_of(page) >> AREA_SHIFT, ad->nr_areas)];
}

/* Is it ahead of the last refault or behind it, how far, and is a sweep going on? */
static unsigned int bearing(struct adaptive *ad, u64 page)
{
	s64 ahead = (index_of(page) - ad->last_refault) * (ad->sweep < 0 ? -1 : 1);
	u32 distance = min_t(u64, (ahead < 0 ? -ahead : ahead) >> ad->step_shift, MAX_AGE);

	return scale(distance) / 2 << 2 | (ahead < 0) << 1 | (ad->sweep > 2 || ad->sweep < -2);
}

static void describe(struct adaptive *ad, struct pl_frame *frame, struct pl_features *features)
{
	const struct page_state *page = state(frame);
	unsigned int age = scale(steps_since(ad, page->used));
	unsigned int area_age = scale(steps_since(ad, *area_of(ad, frame->page)));
	bool reused = page->waits;

	*features = (struct pl_features){
		.age = age,
		.trait = {
			page->site << 1 | reused,
			page->site << 4 | age / 2,
			scale(page->pace) << 2 | min_t(u8, page->waits, 2),
			reused ? 32 + age - page->wait : 0,
			page->refaults << 1 | reused,
			area_age / 2 << 3 | age / 4,
			bearing(ad, frame->page),
		},
	};
}

static void note_use(struct adaptive *ad, struct pl_frame *frame)
{
	struct page_state *page = state(frame);
	u32 wait = steps_since(ad, page->used);

	/* Uses within one step are one burst, and say nothing of the wait for the next. */
	if (wait) {
		page->pace = (page->pace * page->waits + 4 * wait) / (page->waits + 1);
		page->wait = scale(wait);
		page->waits += page->waits < 3;
	}
	page->used = ad->now;
	*area_of(ad, frame->page) = ad->now;
	pl_duel_decide(&ad->judge, page->duel, frame->page);
}

/* The uses just after a load are the burst that caused it, so the page is left alone. */
static bool settling(struct pl_policy *pol, struct pl_frame *frame)
{
	struct adaptive *ad = pol->data;

	return state(frame)->fresh && ad->now - state(frame)->used < max(pol->capacity / 256, 8U);
}

static void adaptive_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	if (settling(pol, frame))
		return;
	state(frame)->fresh = false;
	note_use(pol->data, frame);
}

/* Has it been used since the last tick?  If so, that is noted now. */
static bool catch_up(struct pl_policy *pol, struct pl_frame *frame)
{
	bool used = pl_late_hit(pol, frame);

	if (used)
		adaptive_hit(pol, frame);
	return used;
}

static struct pl_frame *draw(struct pl_policy *pol)
{
	struct adaptive *ad = pol->data;

	return ad->frames[random_below(ad, pol->nr_frames)];
}

/* Half of the duels soon make way, since the program moves on.  The rest wait for slow pages. */
static void start_duel(struct pl_policy *pol, struct pl_frame *a, struct pl_frame *b)
{
	struct adaptive *ad = pol->data;
	u16 duel = random_below(ad, ad->judge.nr_duels);
	u32 patience = duel % 2 ? 2 : 32;
	struct pl_features features[2];

	if (a == b || (pl_duel_is_open(&ad->judge, duel) && random_below(ad, patience)))
		return;
	/* A use from before the duel must not decide it. */
	if (catch_up(pol, a) || catch_up(pol, b))
		return;
	describe(ad, a, &features[0]);
	describe(ad, b, &features[1]);
	pl_duel_open(&ad->judge, duel, (u64[]){ a->page, b->page }, features);
	state(a)->duel = duel;
	state(b)->duel = duel;
}

/* The page's bucket in the table of evicted ones, and its tag there, which is never 0. */
static struct page_state *locate(struct adaptive *ad, u64 page, u32 *tag)
{
	*tag = (hash_64(index_of(page), 32) + (u32)(page >> PAGELAB_INDEX_BITS) * 2) | 1;
	return ad->evicted + (size_t)hash_below(index_of(page), ad->nr_buckets) * WAYS;
}

static void remember(struct adaptive *ad, struct pl_frame *frame)
{
	u32 tag, way;
	struct page_state *bucket = locate(ad, frame->page, &tag);

	for (way = 0; way < WAYS && bucket[way].place; way++)
		;
	if (way == WAYS)
		way = random_below(ad, WAYS);
	bucket[way] = *state(frame);
	bucket[way].place = tag;
}

static bool recall(struct adaptive *ad, struct pl_frame *frame)
{
	u32 tag, way;
	struct page_state *bucket = locate(ad, frame->page, &tag);

	for (way = 0; way < WAYS; way++) {
		if (bucket[way].place == tag) {
			*state(frame) = bucket[way];
			bucket[way].place = 0;
			return true;
		}
	}
	return false;
}

static void follow_sweep(struct adaptive *ad, u64 page)
{
	s64 step = index_of(page) - ad->last_refault;

	if (step > -SWEEP_GAP && step < SWEEP_GAP)
		ad->sweep = clamp_t(int, ad->sweep + (step > 0 ? 1 : -1), -8, 8);
	else
		ad->sweep = ad->sweep * 3 / 4;
	ad->last_refault = index_of(page);
}

static void adaptive_tick(struct pl_policy *pol)
{
	struct adaptive *ad = pol->data;

	ad->ticked = ad->now;
}

/* Where faults outrun the ticks, ages would go stale.  So a hand reads R meanwhile. */
static void poll_ages(struct pl_policy *pol)
{
	struct adaptive *ad = pol->data;
	int i;

	if (ad->now - ad->ticked <= pol->capacity / 4)
		return;
	for (i = 0; i < POLLS; i++) {
		ad->hand = ad->hand + 1 < pol->nr_frames ? ad->hand + 1 : 0;
		catch_up(pol, ad->frames[ad->hand]);
	}
}

static void adaptive_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct page_state *page = state(frame);
	struct adaptive *ad = pol->data;

	ad->now++;
	ad->step_shift = ilog2(max(pol->capacity / 64, 1U));
	if (recall(ad, frame)) {
		page->refaults += page->refaults < 3;
		follow_sweep(ad, frame->page);
		note_use(ad, frame);
	}
	page->used = ad->now;
	page->site = hash_64(pol->origin.ip, 6);
	page->fresh = true;
	page->place = pol->nr_frames - 1;
	ad->frames[page->place] = frame;
	start_duel(pol, draw(pol), draw(pol));
	poll_ages(pol);
}

/* Put @frame in its place among the finalists, which have these @scores. */
static void rank(struct adaptive *ad, struct pl_frame *frame, s32 *scores)
{
	struct pl_frame **best = ad->finalists;
	struct pl_features features;
	int i, at = FINALISTS;
	s32 score;

	describe(ad, frame, &features);
	score = pl_judge_score(&ad->judge, &features);
	while (at && (!best[at - 1] || scores[at - 1] < score))
		at--;
	for (i = 0; i < at; i++)
		if (best[i] == frame)
			return;
	for (i = at; i < FINALISTS; i++) {
		swap(best[i], frame);
		swap(scores[i], score);
	}
}

static void choose_finalists(struct pl_policy *pol)
{
	struct adaptive *ad = pol->data;
	struct pl_frame *old[FINALISTS], *frame;
	s32 scores[FINALISTS] = {};
	int i;

	memcpy(old, ad->finalists, sizeof(old));
	memset(ad->finalists, 0, sizeof(old));
	for (i = 0; i < FINALISTS + SAMPLE; i++) {
		frame = i < FINALISTS ? old[i] : draw(pol);
		if (frame && !settling(pol, frame))
			rank(ad, frame, scores);
	}
}

static struct pl_frame *adaptive_victim(struct pl_policy *pol, u64 incoming)
{
	struct adaptive *ad = pol->data;
	struct pl_frame *frame;
	u32 round, first, i;

	for (round = 0; round < MAX_ROUNDS; round++) {
		choose_finalists(pol);
		for (i = 0; i < FINALISTS && (frame = ad->finalists[i]); i++) {
			ad->finalists[i] = NULL;
			if (!catch_up(pol, frame) && pl_evictable(pol, frame)) {
				start_duel(pol, frame, draw(pol));
				return frame;
			}
		}
	}
	first = random_below(ad, pol->nr_frames);
	for (i = 0; i < pol->nr_frames; i++) {
		frame = ad->frames[(first + i) % pol->nr_frames];
		if (pl_evictable(pol, frame))
			return frame;
	}
	return NULL;
}

static void adaptive_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct adaptive *ad = pol->data;
	struct pl_frame *last = ad->frames[pol->nr_frames - 1];
	int i;

	ad->frames[state(frame)->place] = last;
	state(last)->place = state(frame)->place;
	for (i = 0; i < FINALISTS; i++)
		if (ad->finalists[i] == frame)
			ad->finalists[i] = NULL;
	if (evicted) {
		ad->victim_age = ad->now - state(frame)->used;
		remember(ad, frame);
	} else {
		pl_duel_cancel(&ad->judge, state(frame)->duel, frame->page);
	}
}

/* Its score in hundredths, and its age in loads. */
static void adaptive_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf,
				size_t size)
{
	struct adaptive *ad = pol->data;
	struct pl_features features;

	describe(ad, frame, &features);
	snprintf(buf, size, "%d+%u", pl_judge_score(&ad->judge, &features) / (PL_WEIGHT_ONE / 100),
		 ad->now - state(frame)->used);
}

static void adaptive_show(struct pl_policy *pol, char *buf, size_t size)
{
	struct adaptive *ad = pol->data;
	const struct pl_judge *judge = &ad->judge;

	snprintf(buf, size, "rule %s\nreason %s\nduels %llu\nforeseen %llu\nage_weight %d\nvictim_age %u\n",
		 judge->decided ? "score" : "lru",
		 judge->age_weight < 0 ? "pages that were just used have waited longest" :
					 "old pages have waited longest",
		 judge->decided, judge->foreseen, judge->age_weight / (PL_WEIGHT_ONE / 100),
		 ad->victim_age);
}

static void adaptive_stop(struct pl_policy *pol)
{
	struct adaptive *ad = pol->data;

	pl_judge_destroy(&ad->judge);
	pl_free(ad->frames);
	pl_free(ad->evicted);
	pl_free(ad->area_used);
}

static int adaptive_start(struct pl_policy *pol)
{
	struct adaptive *ad = pol->data;
	int err = pl_judge_init(&ad->judge, clamp_t(u32, pol->max_frames / 3, 16, MAX_DUELS),
				4 * PL_WEIGHT_ONE / (u32)pol->param[MEMORY]);

	ad->nr_buckets = pl_percent(pol->max_frames, pol->param[HISTORY]) / WAYS + 1;
	ad->nr_areas = pol->max_frames + 64;
	ad->frames = pl_alloc(pol->max_frames, sizeof(*ad->frames));
	ad->evicted = pl_alloc(ad->nr_buckets, WAYS * sizeof(*ad->evicted));
	ad->area_used = pl_alloc(ad->nr_areas, sizeof(*ad->area_used));
	if (!err && ad->frames && ad->evicted && ad->area_used)
		return 0;
	adaptive_stop(pol);
	return -ENOMEM;
}

PAGELAB_POLICY(adaptive) = {
	.name = "adaptive",
	.summary = "learns which pages wait longest for their next use, and evicts those",
	.data_size = sizeof(struct adaptive),
	.params = {
		[MEMORY] = { "memory", "how slowly it learns and forgets; twice this is half as fast",
			     200, 10, 10000 },
		[HISTORY] = { "history", "evicted pages remembered, in percent of the frames",
			      300, 10, 10000 },
	},
	.start = adaptive_start,
	.stop = adaptive_stop,
	.insert = adaptive_insert,
	.hit = adaptive_hit,
	.tick = adaptive_tick,
	.victim = adaptive_victim,
	.remove = adaptive_remove,
	.show_frame = adaptive_show_frame,
	.show = adaptive_show,
};
