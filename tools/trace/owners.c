// SPDX-License-Identifier: GPL-2.0
/*
 * Pages that belong to one process or device, and the names of all pages.
 *
 * Such a page and its owner have to fit 64 bits together:
 *
 *	TRACE_OWNED | region, 22 bits | page within the region, 41 bits
 *
 * A region below FIRST_LISTED is the first 2^41 pages of the process with that
 * number, which is all that most traces need.  The others, such as the kernel's
 * addresses or a second disk, are listed in &trace.regions as they turn up.
 */
#include <inttypes.h>

#include "reader.h"

#define REGION_SHIFT	41
#define WITHIN_REGION	((1ULL << REGION_SHIFT) - 1)
#define FIRST_LISTED	(1U << 21)
#define OWNER_NAME_MAX	24

struct region {
	uint32_t owner;
	uint32_t id;
	uint64_t first_page;
};

/* Turn *@page of the process or device @id into a number that no other owner's page has. */
int trace_own_page(struct trace *trace, enum trace_owner owner, uint32_t id, uint64_t *page)
{
	struct region region = { owner, id, *page & ~WITHIN_REGION };
	int64_t number = id;

	if (!trace->has_owners)
		trace->has_owners = true;
	if (owner == TRACE_OF_DEVICE && !id && *page < TRACE_OWNED)
		return 0;

	if (owner != TRACE_OF_PROCESS || id >= FIRST_LISTED || region.first_page) {
		number = dictionary_number(&trace->regions,
					   (struct span){ (char *)&region, (char *)(&region + 1) });
		if (number < 0)
			return -1;
		if (number >= FIRST_LISTED - 1)
			return trace_fail("%s:%" PRIu64 ": past the limit of %u devices, objects or regions of 2^41 pages",
					  trace->name, trace->line, FIRST_LISTED - 1);
		number += FIRST_LISTED;
	}
	*page = TRACE_OWNED | (uint64_t)number << REGION_SHIFT | (*page & WITHIN_REGION);
	return 0;
}

/* Make @run's pages those of the disk or file called @name. */
int trace_set_device(struct trace *trace, struct span name, struct trace_run *run)
{
	int64_t device = dictionary_number(&trace->devices, name);

	run->device = device;
	run->owner = TRACE_OF_DEVICE;
	return device < 0 ? -1 : 0;
}

static struct region region_of(const struct trace *trace, uint64_t page)
{
	uint32_t number = (page & ~TRACE_OWNED) >> REGION_SHIFT;
	struct region region = { TRACE_OF_PROCESS, number };

	if (number >= FIRST_LISTED)
		dictionary_copy(&trace->regions, number - FIRST_LISTED, &region, sizeof(region));
	return region;
}

/* Up to @size bytes of a name, with "?" for control bytes.  Returns the end. */
static char *put_name(char *out, const struct dictionary *names, uint64_t number, size_t size)
{
	size = dictionary_copy(names, number, out, size);
	for (; size; size--, out++)
		if ((uint8_t)*out < ' ' || *out == 0x7f)
			*out = '?';
	return out;
}

static char *put_owner(char *out, const struct trace *trace, const struct region *region)
{
	char *end;

	if (region->owner == TRACE_OF_DEVICE) {
		end = put_name(out, &trace->devices, region->id, OWNER_NAME_MAX);
	} else {
		end = put_name(out, &trace->processes, region->id - 1ULL, OWNER_NAME_MAX);
		if (end == out)
			end += sprintf(out, "%" PRIu32, region->id);
	}
	return end == out ? end : stpcpy(end, ":");
}

const char *trace_page_name(const struct trace *trace, uint64_t page, char buf[TRACE_NAME_MAX])
{
	struct region region = { TRACE_OF_DEVICE };
	char *p;

	if (trace->has_owners && (page & TRACE_OWNED)) {
		region = region_of(trace, page);
		page = region.first_page | (page & WITHIN_REGION);
	}
	p = put_owner(buf, trace, &region);

	if (trace->keyed) {
		*put_name(p, &trace->keys, page, buf + TRACE_NAME_MAX - 1 - p) = '\0';
	} else if (trace->lettered) {
		p += sprintf(p, "%c", 'A' + (int)(page % (1 << TRACE_LETTER_BITS)));
		if (page >> TRACE_LETTER_BITS)
			sprintf(p, "%" PRIu64, (page >> TRACE_LETTER_BITS) - 1);
	} else if (trace->radix == 16) {
		sprintf(p, "0x%" PRIx64, page);
	} else {
		sprintf(p, "%" PRIu64, page);
	}
	return buf;
}
