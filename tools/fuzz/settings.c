// SPDX-License-Identifier: GPL-2.0
/* A libFuzzer target for --set and the other options of an arena and of the simulator. */
#include <assert.h>
#include <stdlib.h>

#include "arena/options.h"
#include "attempt.h"
#include "base/util.h"
#include "sim/options.h"

/* The name is passed on to the kernel as it is. */
static int check_setting(const char *name, const char *value, void *count)
{
	assert(*name && !strpbrk(name, "/=") && value);
	++*(unsigned int *)count;
	return 0;
}

/* Each line is the value of an option, and its length chooses which. */
static void arena(char *text)
{
	static const int opts[] = { ARENA_OPT_SET, ARENA_OPT_POLICY, ARENA_OPT_SET,
				    ARENA_OPT_FRAMES, ARENA_OPT_BACKING };
	struct arena_options options = {};
	unsigned int count = 0;
	const char *value;

	while ((value = strsep(&text, "\n")))
		if (arena_parse_option(&options, opts[strlen(value) % ARRAY_SIZE(opts)], value) < 0)
			return;
	assert(options.nr_settings <= ARENA_MAX_SETTINGS);
	if (!arena_each_setting(&options, check_setting, &count))
		assert(count >= options.nr_settings);
}

static void simulator(char *text)
{
	static const int opts[] = { SIM_OPT_SET, SIM_OPT_QUOTA, SIM_OPT_SET, SIM_OPT_TICK,
				    SIM_OPT_SET, SIM_OPT_SCOPE, TRACE_OPT_FORMAT };
	struct sim_options options = {};
	const char *value;

	while ((value = strsep(&text, "\n")))
		sim_option(&options, opts[strlen(value) % ARRAY_SIZE(opts)], value);
	assert(options.model.nr_quotas <= SIM_MAX_SETTINGS);
	assert(options.model.nr_tunables <= SIM_MAX_SETTINGS);
	assert(options.model.readahead <= PL_READAHEAD_MAX);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	/* A name with a dot or a slash may be a plug-in, which would be compiled and run. */
	if (memchr(data, '.', size) || memchr(data, '/', size))
		return 0;
	attempt(arena, data, size);
	attempt(simulator, data, size);
	return 0;
}
