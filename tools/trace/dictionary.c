// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "dictionary.h"
#include "error.h"

#define FIRST_SLOTS	64
#define MOST_STRINGS	(1U << 30)

static size_t start_of(const struct dictionary *dictionary, uint32_t number)
{
	return number ? dictionary->ends[number - 1] : 0;
}

static struct span string_at(const struct dictionary *dictionary, uint32_t number)
{
	return (struct span){ dictionary->text + start_of(dictionary, number),
			      dictionary->text + dictionary->ends[number] };
}

/* FNV-1a.  The last bytes reach its high bits only through one more multiplication. */
static uint32_t hash_of(struct span string)
{
	uint64_t value = 0xcbf29ce484222325;

	while (string.pos < string.end)
		value = (value ^ (uint8_t)*string.pos++) * 0x100000001b3;
	return value * 0x9e3779b97f4a7c15 >> 32;
}

/* The slot of @string, or the empty one where it belongs. */
static struct dictionary_slot *find_slot(const struct dictionary *dictionary, struct span string,
					 uint32_t hash)
{
	for (size_t i = hash; ; i++) {
		struct dictionary_slot *slot = &dictionary->slots[i & (dictionary->nr_slots - 1)];

		if (!slot->number ||
		    (slot->hash == hash && span_equals(string_at(dictionary, slot->number - 1), string)))
			return slot;
	}
}

/* This goes through both tables in order, and looks at no string. */
static bool grow_slots(struct dictionary *dictionary)
{
	size_t nr_slots = dictionary->nr_slots ? 2 * dictionary->nr_slots : FIRST_SLOTS;
	size_t *ends = reallocarray(dictionary->ends, nr_slots / 2, sizeof(*ends));
	struct dictionary_slot *slots = ends ? calloc(nr_slots, sizeof(*slots)) : NULL;

	if (ends)
		dictionary->ends = ends;
	if (!slots)
		return false;
	for (size_t old = 0; old < dictionary->nr_slots; old++) {
		size_t i = dictionary->slots[old].hash;

		if (!dictionary->slots[old].number)
			continue;
		while (slots[i & (nr_slots - 1)].number)
			i++;
		slots[i & (nr_slots - 1)] = dictionary->slots[old];
	}
	free(dictionary->slots);
	dictionary->slots = slots;
	dictionary->nr_slots = nr_slots;
	return true;
}

static bool add(struct dictionary *dictionary, struct span string, uint32_t hash)
{
	size_t start = start_of(dictionary, dictionary->count), end = start + span_length(string);

	if (dictionary->count == dictionary->nr_slots / 2 &&
	    (dictionary->count == MOST_STRINGS || !grow_slots(dictionary)))
		return false;
	if (end >= dictionary->text_room) {
		char *text = realloc(dictionary->text, 2 * end + 1);

		if (!text)
			return false;
		dictionary->text = text;
		dictionary->text_room = 2 * end + 1;
	}
	memcpy(dictionary->text + start, string.pos, span_length(string));
	dictionary->ends[dictionary->count++] = end;
	*find_slot(dictionary, string, hash) = (struct dictionary_slot){ hash, dictionary->count };
	return true;
}

int64_t dictionary_number(struct dictionary *dictionary, struct span string)
{
	uint32_t hash = hash_of(string);
	uint32_t known = dictionary->count ? find_slot(dictionary, string, hash)->number : 0;
	bool added;

	if (known)
		return known - 1;

	pthread_mutex_lock(&dictionary->lock);
	added = add(dictionary, string, hash);
	pthread_mutex_unlock(&dictionary->lock);
	if (!added)
		return trace_fail("no memory for more than %u names", dictionary->count);
	return dictionary->count - 1;
}

size_t dictionary_copy(const struct dictionary *dictionary, uint64_t number, void *buf,
		       size_t size)
{
	pthread_mutex_t *lock = (pthread_mutex_t *)&dictionary->lock;
	size_t copied = 0;

	pthread_mutex_lock(lock);
	if (number < dictionary->count) {
		struct span string = string_at(dictionary, number);

		copied = span_length(string) < size ? span_length(string) : size;
		memcpy(buf, string.pos, copied);
	}
	pthread_mutex_unlock(lock);
	return copied;
}

void dictionary_free(struct dictionary *dictionary)
{
	free(dictionary->text);
	free(dictionary->ends);
	free(dictionary->slots);
}
