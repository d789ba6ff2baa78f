// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/command.h"
#include "base/parse.h"
#include "output/html.h"
#include "results/sweep.h"
#include "summary.h"

struct size {
	u64 cell;		/* its place among the sizes that were asked for */
	u32 frames;
	const char *share;	/* of the trace's pages, in place of @frames */
	double percent;
};

bool summary_option(struct summary_options *summary, const struct option *table, int opt,
		    const char *arg)
{
	summary->words = summary->words ?: document_keep(json_array());
	if (opt == SUMMARY_OPT_SHARD)
		summary->shard = shard_parse(arg);
	else if (opt == SUMMARY_OPT_REPORT)
		summary->report = arg;
	else if (opt != SIM_OPT_JOBS && opt != TABLE_OPT_CSV && opt != TABLE_OPT_JSON)
		words_add_option(summary->words, table, opt, arg);
	return opt == SUMMARY_OPT_SHARD || opt == SUMMARY_OPT_REPORT;
}

bool summary_take_traces(struct summary_options *summary, char **operands, size_t count)
{
	bool like_path = false, all_exist = true;

	for (size_t i = 0; i < count; i++) {
		like_path |= strpbrk(operands[i], "/.") || !strcmp(operands[i], "-");
		all_exist &= !access(operands[i], F_OK);
	}
	if (count < 2 || (!like_path && !all_exist))
		return false;
	/* A mistake in the last name should not cost the work on the others. */
	for (size_t i = 0; i < count; i++) {
		if (strcmp(operands[i], "-") && access(operands[i], R_OK))
			die_errno("%s", operands[i]);
		for (size_t j = 0; j < i; j++)
			if (!strcmp(operands[i], operands[j]))
				die_usage("the trace '%s' is given twice", operands[i]);
	}
	summary->paths = operands;
	summary->nr_paths = count;
	return true;
}

/* The size of a page changes what a frame is, for every trace. */
static bool is_for_reading(int opt)
{
	static const struct option table[] = { TRACE_LONG_OPTIONS };

	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		if (table[i].val == opt)
			return opt != TRACE_OPT_PAGE_SIZE;
	return false;
}

/*
 * Sorts the options into what a sweep varies, how a trace is read, and the rest,
 * which are its conditions.  Each --set is one of those by itself.
 */
static void sort_options(const json_t *words, json_t *conditions, json_t *read_as)
{
	static const struct option table[] = { SIM_LONG_OPTIONS, { } };

	for (size_t i = 0; i < json_array_size(words); i++) {
		const char *name = json_string_value(json_array_get(words, i)), *value = "given";
		const struct option *option = table;
		char *key;

		while (option->name && strcmp(option->name, name + strlen("--")))
			option++;
		if (option->has_arg)
			value = json_string_value(json_array_get(words, ++i));
		if (option->val == SIM_OPT_FRAMES || option->val == SIM_OPT_POLICY)
			continue;
		key = option->val != SIM_OPT_SET ? xstrdup(name) :
		      xasprintf("%s %.*s", name, (int)strcspn(value, "="), value);
		json_object_set_new(is_for_reading(option->val) ? read_as : conditions, key,
				    json_string(value));
		free(key);
	}
}

/* Returns the sizes of trace number @trace that are in @shard. */
static struct size *parse_sizes(const char *text, u64 page_size, size_t trace, struct shard shard,
				size_t *count)
{
	size_t nr_items, nr_frames, total = 0;
	char **items = parse_list("--frames", text, &nr_items);
	struct size *sizes = NULL;

	for (size_t i = 0; i < nr_items; i++) {
		char *last = strchr(items[i], '\0') - 1;
		struct size size = { };
		u32 *frames = NULL;

		if (*last == '%') {
			size.share = json_string_value(document_keep(json_text(items[i])));
			*last = '\0';
			size.percent = parse_real("--frames", items[i], 0.001, 100);
			nr_frames = 1;
		} else {
			frames = parse_frames_list("--frames", items[i], page_size, &nr_frames);
		}
		for (size_t j = 0; j < nr_frames; j++) {
			size.cell = total;
			size.frames = frames ? frames[j] : 0;
			grow_array(sizes, total);
			sizes[total++] = size;
		}
		free(frames);
		if (total > MAX_LIST)
			die_usage("--frames: more than %d values", MAX_LIST);
	}
	*count = 0;
	for (size_t i = 0; i < total; i++)
		if (shard_has(shard, trace * total + i))
			sizes[(*count)++] = sizes[i];
	free(items);
	return sizes;
}

/* Shares take a pass over the trace, to count its pages. */
static u32 *frames_of(struct source *source, const struct size *sizes, size_t count)
{
	u32 *frames = xcalloc(count, sizeof(*frames)), pages = 0;
	struct chunk chunk;

	for (size_t i = 0; i < count; i++) {
		if (sizes[i].share && !pages) {
			while (source_next(source, &chunk))
				pages = chunk.nr_pages;
			source_rewind(source, 0);
		}
		frames[i] = sizes[i].frames ?:
			    clamp_t(u64, llround(pages * sizes[i].percent / 100), 1, MAX_FRAMES);
	}
	return frames;
}

/*
 * Where opt is among the policies, or @count if it is not.  Returns how many to
 * run: a trace that is in memory anyway gets its ratios without being asked.
 */
static size_t find_opt(struct policy_spec **policies, size_t count, bool for_free, size_t *opt)
{
	for (*opt = 0; *opt < count; ++*opt)
		if ((*policies)[*opt].ops == policy_find("opt"))
			return count;
	if (!for_free)
		return count;
	*policies = xreallocarray(*policies, count + 1, sizeof(**policies));
	policy_parse(&(*policies)[count], "opt");
	return count + 1;
}

static void add_row(struct sweep *sweep, const struct size *size, const struct sim_job *job,
		    const struct sim_job *opt)
{
	const struct sim_result *result = &job->result;

	sweep_add_row(sweep, &(struct sweep_row) {
		.trace = sweep->nr_traces - 1,
		.cell = size->cell,
		.policy = json_string_value(document_keep(json_text(job->config.policy->label))),
		.share = size->share,
		.frames = job->config.frames,
		.faults = result->faults,
		.writebacks = result->writebacks,
		.vs_opt = opt ? sweep_ratio(result->faults, opt->result.faults) : NAN,
		.thrashing_ticks = result->thrashing_ticks,
		.holds = result->holds,
		.prepaged = result->prepaged,
		.prefetched = result->prefetched,
		.prefetch_used = result->prefetch_used,
	});
}

/* Adds the rows of the last trace of @sweep. */
static void simulate(struct sweep *sweep, const struct sim_options *options, struct source *source,
		     const struct size *sizes, size_t nr_sizes)
{
	struct sweep_trace *trace = &sweep->traces[sweep->nr_traces - 1];
	u32 *frames = frames_of(source, sizes, nr_sizes);
	size_t nr_policies, nr_run, opt;
	struct policy_spec *policies = sim_policies(options, source, &nr_policies);
	struct sim_job *jobs;

	nr_run = find_opt(&policies, nr_policies, source->whole && !sweep->load_control, &opt);
	jobs = sim_jobs(options, policies, nr_run, frames, nr_sizes);
	sim_run(source, jobs, nr_run * nr_sizes, options->threads);
	trace->references = jobs->result.references;
	trace->several_processes = source->processes.count > 1;
	for (size_t size = 0; size < nr_sizes; size++)
		for (size_t policy = 0; policy < nr_policies; policy++)
			add_row(sweep, &sizes[size], &jobs[policy * nr_sizes + size],
				opt < nr_run ? &jobs[opt * nr_sizes + size] : NULL);
	free(jobs);
	free(policies);
	free(frames);
}

/* So that a merge can tell if two traces of one name were different files. */
static void take_checksum(struct sweep_trace *trace)
{
	static unsigned char buffer[1 << 16];
	struct stat st;
	size_t length;
	FILE *file;

	if (!strcmp(trace->name, "-") || stat(trace->name, &st) || !S_ISREG(st.st_mode))
		return;
	file = fopen(trace->name, "re");
	while (file && (length = fread(buffer, 1, sizeof(buffer), file))) {
		trace->crc = crc32(trace->crc, buffer, length);
		trace->bytes += length;
	}
	if (!file || ferror(file) | fclose(file))
		die_errno("%s", trace->name);
}

static void add_trace(struct sweep *sweep, const struct sim_options *options,
		      struct sweep_trace trace, bool saved)
{
	struct source *source = source_open(trace.name, &options->trace,
					    strchr(options->frames, '%'));
	size_t nr_sizes;
	struct size *sizes = parse_sizes(options->frames, source_page_size(source),
					 sweep->nr_traces, sweep->doc.shard, &nr_sizes);

	if (nr_sizes && saved)
		take_checksum(&trace);
	sweep_add_trace(sweep, &trace);
	if (nr_sizes)
		simulate(sweep, options, source, sizes, nr_sizes);
	source_close(source);
	free(sizes);
}

static void name_command(struct sweep *sweep, const json_t *options)
{
	json_t *command = document_keep(json_pack("[ss]", "pagelab", "sim"));
	char *text;

	for (size_t i = 0; i < sweep->nr_traces; i++)
		json_array_append_new(command, json_text(sweep->traces[i].name));
	json_array_extend(command, (json_t *)options);
	text = words_for_shell(command);
	json_array_append_new(sweep->commands, json_text(text));
	json_array_remove(command, 0);
	sweep->command = sweep->doc.shard.count ? command : NULL;
	free(text);
}

void summary_print(const struct summary_options *summary, const struct sim_options *options)
{
	const struct show_options show = { options->format, summary->report };
	bool saved = show.report ||
		     (show.format == TABLE_JSON && (summary->nr_paths || summary->shard.count));
	struct sweep_trace trace = { .name = options->path, .read_as = document_keep(json_object()) };
	struct sweep sweep;

	if (show.report)
		html_make_folder(show.report);
	sweep_init(&sweep);
	sweep.doc.shard = summary->shard;
	sweep.load_control = options->model.load_control;
	json_object_set_new(sweep.conditions, "pagelab", json_text(pagelab_version()));
	sort_options(summary->words, sweep.conditions, trace.read_as);
	for (size_t i = 0; i < (summary->nr_paths ?: 1); i++) {
		if (summary->nr_paths)
			trace.name = summary->paths[i];
		add_trace(&sweep, options, trace, saved);
	}
	name_command(&sweep, summary->words);
	document_show(&sweep.doc, &show);
	sweep_release(&sweep.doc);
}
