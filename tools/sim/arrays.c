// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "arrays.h"
#include "base/util.h"

static int ascending(const void *a, const void *b)
{
	return (*(const u32 *)a > *(const u32 *)b) - (*(const u32 *)a < *(const u32 *)b);
}

size_t sort_unique(u32 *values, size_t count)
{
	size_t kept = 0, i;

	qsort(values, count, sizeof(*values), ascending);
	for (i = 0; i < count; i++)
		if (!kept || values[i] != values[kept - 1])
			values[kept++] = values[i];
	return kept;
}

void *extend_zeroed(void *array, size_t *length, size_t wanted, size_t size)
{
	if (wanted <= *length)
		return array;
	wanted = max(wanted, *length + *length / 4);
	array = xreallocarray(array, wanted, size);
	memset(array + *length * size, 0, (wanted - *length) * size);
	*length = wanted;
	return array;
}
