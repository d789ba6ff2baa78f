// SPDX-License-Identifier: GPL-2.0
#include "ghosts.h"

#define CLAIMED		PL_GHOST_LISTS
#define NR_HEADS	(PL_GHOST_LISTS + 1)
#define NONE		0		/* a head is never on a chain */

/* Faults under way at once.  A claim whose read failed ages out. */
#define MAX_CLAIMS	32
#define MAX_ROOM	BIT(29)

int pl_ghosts_init(struct pl_ghosts *ghosts, u32 room)
{
	u32 list;

	ghosts->room = clamp_t(u32, room, 1, MAX_ROOM);
	ghosts->nr_buckets = ghosts->room / 2 + 1;
	ghosts->unused = NR_HEADS;
	ghosts->table = pl_alloc(NR_HEADS + ghosts->room + MAX_CLAIMS, sizeof(*ghosts->table));
	ghosts->buckets = pl_alloc(ghosts->nr_buckets, sizeof(*ghosts->buckets));
	if (!ghosts->table || !ghosts->buckets) {
		pl_free(ghosts->table);
		pl_free(ghosts->buckets);
		return -ENOMEM;
	}
	for (list = 0; list < NR_HEADS; list++)
		ghosts->table[list] = (struct pl_ghost){ .older = list, .newer = list };
	return 0;
}
EXPORT_SYMBOL_GPL(pl_ghosts_init);

void pl_ghosts_stop(struct pl_policy *pol)
{
	struct pl_ghosts *ghosts = pol->data;

	pl_free(ghosts->table);
	pl_free(ghosts->buckets);
}
EXPORT_SYMBOL_GPL(pl_ghosts_stop);

static u32 *bucket(struct pl_ghosts *ghosts, u64 page)
{
	return &ghosts->buckets[(u64)hash_64(page, 32) * ghosts->nr_buckets >> 32];
}

static u32 find(struct pl_ghosts *ghosts, u64 page)
{
	u32 at = *bucket(ghosts, page);

	while (at != NONE && ghosts->table[at].page != page)
		at = ghosts->table[at].chain;
	return at;
}

static void enlist(struct pl_ghosts *ghosts, u32 at, unsigned int list)
{
	struct pl_ghost *table = ghosts->table;

	table[at].list = list;
	table[at].newer = list;
	table[at].older = table[list].older;
	table[table[list].older].newer = at;
	table[list].older = at;
	ghosts->nr[list]++;
}

static void delist(struct pl_ghosts *ghosts, u32 at)
{
	struct pl_ghost *ghost = &ghosts->table[at];

	ghosts->table[ghost->older].newer = ghost->newer;
	ghosts->table[ghost->newer].older = ghost->older;
	ghosts->nr[ghost->list]--;
}

static void drop(struct pl_ghosts *ghosts, u32 at)
{
	struct pl_ghost *table = ghosts->table;
	u32 *first = bucket(ghosts, table[at].page), before = *first;

	if (before == at) {
		*first = table[at].chain;
	} else {
		while (table[before].chain != at)
			before = table[before].chain;
		table[before].chain = table[at].chain;
	}
	delist(ghosts, at);
	table[at].chain = ghosts->free;
	ghosts->free = at;
}

void pl_ghosts_trim(struct pl_ghosts *ghosts, unsigned int list, u32 nr)
{
	while (ghosts->nr[list] > nr)
		drop(ghosts, ghosts->table[list].newer);
}
EXPORT_SYMBOL_GPL(pl_ghosts_trim);

void pl_ghosts_add(struct pl_ghosts *ghosts, unsigned int list, u64 page, u32 value)
{
	u32 *first = bucket(ghosts, page), at;

	if (ghosts->nr[0] + ghosts->nr[1] == ghosts->room)
		drop(ghosts, ghosts->table[ghosts->nr[1] > ghosts->nr[0]].newer);
	at = ghosts->free;
	if (at == NONE)
		at = ghosts->unused++;
	else
		ghosts->free = ghosts->table[at].chain;

	ghosts->table[at] = (struct pl_ghost){ .page = page, .value = value, .chain = *first };
	*first = at;
	enlist(ghosts, at, list);
}
EXPORT_SYMBOL_GPL(pl_ghosts_add);

const struct pl_ghost *pl_ghosts_oldest(struct pl_ghosts *ghosts, unsigned int list)
{
	return ghosts->nr[list] ? &ghosts->table[ghosts->table[list].newer] : NULL;
}
EXPORT_SYMBOL_GPL(pl_ghosts_oldest);

const struct pl_ghost *pl_ghosts_find(struct pl_ghosts *ghosts, u64 page)
{
	u32 at = find(ghosts, page);

	return at == NONE ? NULL : &ghosts->table[at];
}
EXPORT_SYMBOL_GPL(pl_ghosts_find);

const struct pl_ghost *pl_ghosts_claim(struct pl_ghosts *ghosts, u64 page)
{
	u32 at = find(ghosts, page);

	if (at == NONE || ghosts->table[at].list == CLAIMED)
		return NULL;
	pl_ghosts_trim(ghosts, CLAIMED, MAX_CLAIMS - 1);
	delist(ghosts, at);
	enlist(ghosts, at, CLAIMED);
	return &ghosts->table[at];
}
EXPORT_SYMBOL_GPL(pl_ghosts_claim);

void pl_ghosts_miss(struct pl_policy *pol, u64 page)
{
	pl_ghosts_claim(pol->data, page);
}
EXPORT_SYMBOL_GPL(pl_ghosts_miss);

bool pl_ghosts_take(struct pl_ghosts *ghosts, u64 page, u32 *value)
{
	u32 at = find(ghosts, page);
	bool claimed = at != NONE && ghosts->table[at].list == CLAIMED;

	if (claimed && value)
		*value = ghosts->table[at].value;
	if (at != NONE)
		drop(ghosts, at);
	return claimed;
}
EXPORT_SYMBOL_GPL(pl_ghosts_take);
