// SPDX-License-Identifier: GPL-2.0
/* Matching what a user types with the name of a policy. */
#include <pagelab/names.h>

static const struct {
	const char *name;
	const char *synonyms[4];
} known[] = {
	{ "2q", { "two-q", "two-queue" } },
	{ "aging", { "ageing", "additional-reference-bits" } },
	{ "enhanced-second-chance", { "esc", "enhanced-clock", "enhanced-sc" } },
	{ "fifo", { "first-in-first-out", "fcfs" } },
	{ "lfu", { "least-frequently-used" } },
	{ "lru", { "least-recently-used" } },
	{ "mfu", { "most-frequently-used" } },
	{ "mru", { "most-recently-used" } },
	{ "nfu", { "not-frequently-used" } },
	{ "nru", { "not-recently-used" } },
	{ "opt", { "optimal", "optimum", "belady", "min" } },
	{ "random", { "rand" } },
	{ "second-chance", { "sc", "2nd-chance", "fifo-reinsertion" } },
	{ "ws", { "working-set" } },
	{ "wsclock", { "working-set-clock" } },
};

/* The next character that counts, in lower case. */
static char next_letter(const char **text)
{
	char c;

	*text += strspn(*text, "-_ ");
	c = *(*text)++;
	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool spelt_alike(const char *a, const char *b)
{
	char c;

	do {
		c = next_letter(&a);
		if (c != next_letter(&b))
			return false;
	} while (c);
	return true;
}

enum pl_match pl_name_match(const char *name, const char *typed)
{
	size_t i, j;

	if (!strcmp(name, typed))
		return PL_MATCH_EXACT;
	if (spelt_alike(name, typed))
		return PL_MATCH_SPELLING;
	for (i = 0; i < ARRAY_SIZE(known); i++) {
		if (strcmp(known[i].name, name))
			continue;
		for (j = 0; j < ARRAY_SIZE(known[i].synonyms) && known[i].synonyms[j]; j++)
			if (spelt_alike(known[i].synonyms[j], typed))
				return PL_MATCH_SYNONYM;
	}
	return PL_MATCH_NONE;
}

bool pl_name_valid(const char *name)
{
	size_t length = name ? strlen(name) : 0;

	return length && length <= PL_NAME_MAX &&
	       strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_-") == length;
}

/* These are common exercises, so plug-ins written for pagelab 0.1 have these names. */
bool pl_name_yields(const char *name)
{
	return !strcmp(name, "lfu") || !strcmp(name, "mfu") ||
	       !strcmp(name, "enhanced-second-chance");
}
