// SPDX-License-Identifier: GPL-2.0
/* A libFuzzer target for the table of frames that an exercise starts from. */
#include <assert.h>
#include <stdlib.h>

#include "attempt.h"
#include "sim/exercise.h"

static void table(char *text)
{
	struct exercise *exercise = exercise_parse("table", text);

	assert(exercise->nr_rows >= 1 && exercise->nr_rows <= EXERCISE_MAX_ROWS);
	assert(exercise->hand >= -1 && exercise->hand < (int)exercise->nr_rows);
	free(exercise_string(exercise, NULL, NULL));
	free(exercise_policies(exercise));
	exercise_free(exercise);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	attempt(table, data, size);
	return 0;
}
