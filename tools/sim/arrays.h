/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PAGELAB_SIM_ARRAYS_H
#define PAGELAB_SIM_ARRAYS_H

#include <pagelab/port.h>

/* Grow @array, of *@length elements, to at least @wanted; the new ones are zero. */
#define extend_array(array, length, wanted) \
	((array) = extend_zeroed(array, length, wanted, sizeof(*(array))))
void *extend_zeroed(void *array, size_t *length, size_t wanted, size_t size);

/* Sort @values and drop the repeats.  Returns how many are left. */
size_t sort_unique(u32 *values, size_t count);

#endif /* PAGELAB_SIM_ARRAYS_H */
