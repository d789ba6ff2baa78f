/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers distinct strings from 0, in order of first sight: keys, devices and the like. */
#ifndef TRACE_DICTIONARY_H
#define TRACE_DICTIONARY_H

#include <pthread.h>

#include "span.h"

/* With its hash at hand, a slot of another string is passed without a cache miss for the text. */
struct dictionary_slot {
	uint32_t hash;
	uint32_t number;	/* plus one; 0 is empty */
};

/**
 * struct dictionary - all zero is an empty one
 * @lock: lets other threads call dictionary_copy() while one adds
 * @text: the strings, end to end
 * @text_room: its size
 * @ends: where each string ends in @text
 * @slots: a hash table of the strings
 * @nr_slots: a power of two; @ends has room for half as many
 * @count: strings
 */
struct dictionary {
	pthread_mutex_t lock;
	char *text;
	size_t text_room;
	size_t *ends;
	struct dictionary_slot *slots;
	size_t nr_slots;
	uint32_t count;
};

/* The number of @string, which is added if it is new; or -1 after trace_fail(). */
int64_t dictionary_number(struct dictionary *dictionary, struct span string);

/* Copy up to @size bytes of a string to @buf, and return how many. */
size_t dictionary_copy(const struct dictionary *dictionary, uint64_t number, void *buf,
		       size_t size);
void dictionary_free(struct dictionary *dictionary);

#endif /* TRACE_DICTIONARY_H */
