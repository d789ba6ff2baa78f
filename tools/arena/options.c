// SPDX-License-Identifier: GPL-2.0
/* Turns an arena's command-line options into a sequence of named settings. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "error.h"
#include "options.h"
#include "policy/plugin.h"

int arena_add_setting(struct arena_options *options, const char *setting)
{
	size_t length = strspn(setting, "abcdefghijklmnopqrstuvwxyz0123456789_-");

	if (!length || setting[length] != '=' || !setting[length + 1])
		return arena_fail("'%s' is not a setting: expected NAME=VALUE", setting);
	if (options->nr_settings == ARENA_MAX_SETTINGS)
		return arena_fail("more than %d settings", ARENA_MAX_SETTINGS);
	options->settings[options->nr_settings++] = setting;
	return 0;
}

static int take_value(const char **field, const char *option, const char *arg)
{
	if (!*arg)
		return arena_fail("%s needs a value", option);
	*field = arg;
	return 1;
}

int arena_parse_option(struct arena_options *options, int opt, const char *arg)
{
	switch (opt) {
	case ARENA_OPT_FRAMES:
		return take_value(&options->frames, "--frames", arg);
	case ARENA_OPT_POLICY:
		return take_value(&options->policy, "--policy", arg);
	case ARENA_OPT_BACKING:
		return take_value(&options->backing, "--backing", arg);
	case ARENA_OPT_ARENA:
		return take_value(&options->existing, "--arena", arg);
	case ARENA_OPT_SET:
		return arena_add_setting(options, arg) ? -1 : 1;
	default:
		return 0;
	}
}

/* @choice is a policy's name, or the path of a plug-in, which is then loaded. */
static int visit_choice(const char *setting, const char *choice, arena_setting_fn *fn, void *arg)
{
	char loaded[NAME_MAX];

	if (!plugin_is_path(choice))
		return fn(setting, choice, arg);
	if (plugin_load(choice, loaded, sizeof(loaded)))
		return arena_fail("cannot load the plug-in %s", choice);
	return fn(setting, loaded, arg);
}

static int visit_pair(const char *pair, arena_setting_fn *fn, void *arg)
{
	size_t length = strcspn(pair, "=");
	char name[NAME_MAX];

	if (!length || length >= sizeof(name) || !pair[length] || memchr(pair, '/', length))
		return arena_fail("'%s' is not a parameter: expected NAME=VALUE", pair);
	snprintf(name, length + 1, "%s", pair);
	if (!strcmp(name, "prefetcher"))
		return visit_choice(name, pair + length + 1, fn, arg);
	return fn(name, pair + length + 1, arg);
}

static int visit_policy(const char *policy, arena_setting_fn *fn, void *arg)
{
	char *copy = strdup(policy), *rest = copy;
	int ret;

	if (!copy)
		return arena_fail("out of memory");
	ret = visit_choice("policy", strsep(&rest, ":"), fn, arg);
	while (!ret && rest)
		ret = visit_pair(strsep(&rest, ":"), fn, arg);
	free(copy);
	return ret;
}

int arena_each_setting(const struct arena_options *options, arena_setting_fn *fn, void *arg)
{
	if (options->backing && fn("backing", options->backing, arg))
		return -1;
	if (options->frames && fn("frames", options->frames, arg))
		return -1;
	if (options->policy && visit_policy(options->policy, fn, arg))
		return -1;
	for (unsigned int i = 0; i < options->nr_settings; i++)
		if (visit_pair(options->settings[i], fn, arg))
			return -1;
	return 0;
}
