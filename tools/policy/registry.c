// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include <pagelab/engine.h>
#include <pagelab/names.h>

#include "base/parse.h"
#include "base/util.h"
#include "plugin.h"
#include "registry.h"

static const struct pl_policy_ops *open_plugin(const char *path, bool prefetcher)
{
	const struct pl_policy_ops *ops = plugin_open(path);

	if (!ops)
		exit(EXIT_FAILURE);
	if (prefetcher && !(ops->flags & PL_POLICY_PREFETCH))
		die_usage("%s is not a prefetcher: give it with --policy", path);
	if (!prefetcher && (ops->flags & PL_POLICY_PREFETCH))
		die_usage("%s is a prefetcher: give it with --set prefetcher=", path);
	return ops;
}

static void __noreturn unknown(const char *kind, const char *name,
			       const struct pl_policy_ops *(*at)(size_t index))
{
	char names[1024];
	size_t i, length = 0;

	for (i = 0; at(i); i++)
		length += scnprintf(names + length, sizeof(names) - length, " %s", at(i)->name);
	die_usage("unknown %s '%s'; there are:%s", kind, name, names);
}

static const struct pl_policy_ops *resolve(const char *name)
{
	const struct pl_policy_ops *ops = plugin_is_path(name) ? open_plugin(name, false) :
								 policy_find(name);

	if (!ops)
		unknown("policy", name, policy_at);
	return ops;
}

const struct pl_policy_ops *prefetcher_parse(const char *name)
{
	if (plugin_is_path(name))
		return open_plugin(name, true);
	for (size_t i = 0; prefetcher_at(i); i++)
		if (pl_name_match(prefetcher_at(i)->name, name))
			return prefetcher_at(i);
	unknown("prefetcher", name, prefetcher_at);
}

static void set_param(struct policy_spec *spec, char *value)
{
	const struct pl_param *params = spec->ops->params;
	const char *name = strsep(&value, "=");
	int i = pl_param_find(spec->ops, name), length = 0;
	char text[512];

	if (i < 0) {
		for (i = 0; i < PL_MAX_PARAMS && params[i].name; i++)
			length += scnprintf(text + length, sizeof(text) - length, " %s",
					    params[i].name);
		die_usage("%s has no parameter '%s'; it has%s%s", spec->ops->name, name,
			  i ? ":" : " none", i ? text : "");
	}
	snprintf(text, sizeof(text), "%s:%s", spec->ops->name, name);
	if (!value)
		die_usage("%s needs a value, as in %s=%llu", text, text, params[i].def);
	spec->param[i] = parse_count(text, value, params[i].min, params[i].max);
}

void policy_parse(struct policy_spec *spec, const char *text)
{
	char *copy = xstrdup(text), *rest = copy;

	spec->ops = resolve(strsep(&rest, ":"));
	snprintf(spec->path, sizeof(spec->path), "%s", plugin_is_path(copy) ? copy : "");
	snprintf(spec->label, sizeof(spec->label), "%s%s", spec->ops->name, strchrnul(text, ':'));
	pl_param_defaults(spec->ops, spec->param);
	while (rest)
		set_param(spec, strsep(&rest, ":,"));
	free(copy);
}

struct policy_spec *policy_parse_list(const char *text, size_t *count)
{
	size_t nr_items, i, j;
	char **items = parse_policy_list("--policy", text, &nr_items);
	struct policy_spec *specs = NULL;

	for (*count = 0, i = 0; i < nr_items; i++) {
		bool all = !strcasecmp(items[i], "all");

		for (j = 0; j < (all ? policy_nr_builtin() : 1); j++) {
			grow_array(specs, *count);
			policy_parse(&specs[(*count)++], all ? policy_at(j)->name : items[i]);
		}
	}
	free(items);
	return specs;
}
