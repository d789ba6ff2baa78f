// SPDX-License-Identifier: GPL-2.0
/* A sweep of the simulator, and its JSON. */
#include <math.h>
#include <stdlib.h>

#include "sweep.h"

static const struct field sweep_fields[] = {
	OPTIONAL("command", WORDS, struct sweep, command),
	REQUIRED("commands", WORDS, struct sweep, commands),
	REQUIRED("conditions", TEXTS, struct sweep, conditions),
	OPTIONAL("load_control", FLAG, struct sweep, load_control),
	REQUIRED("warnings", WORDS, struct sweep, doc.warnings),
	{ }
};

static const struct field trace_fields[] = {
	REQUIRED("name", TEXT, struct sweep_trace, name),
	OPTIONAL("read_as", TEXTS, struct sweep_trace, read_as),
	OPTIONAL("bytes", COUNT, struct sweep_trace, bytes),
	OPTIONAL("crc32", COUNT, struct sweep_trace, crc),
	OPTIONAL("references", COUNT, struct sweep_trace, references),
	OPTIONAL("several_processes", FLAG, struct sweep_trace, several_processes),
	OPTIONAL("unnamed", FLAG, struct sweep_trace, unnamed),
	{ }
};

static const struct field row_fields[] = {
	REQUIRED("policy", TEXT, struct sweep_row, policy),
	OPTIONAL("share", TEXT, struct sweep_row, share),
	REQUIRED("frames", COUNT, struct sweep_row, frames),
	REQUIRED("faults", COUNT, struct sweep_row, faults),
	REQUIRED("writebacks", COUNT, struct sweep_row, writebacks),
	REQUIRED("vs_opt", REAL, struct sweep_row, vs_opt),
	OPTIONAL("thrashing_ticks", COUNT, struct sweep_row, thrashing_ticks),
	OPTIONAL("holds", COUNT, struct sweep_row, holds),
	OPTIONAL("prepaged", COUNT, struct sweep_row, prepaged),
	OPTIONAL("prefetched", COUNT, struct sweep_row, prefetched),
	OPTIONAL("prefetch_used", COUNT, struct sweep_row, prefetch_used),
	{ }
};

static const struct field cell_field[] = { OPTIONAL("cell", COUNT, struct sweep_row, cell), { } };

void sweep_init(struct sweep *sweep)
{
	*sweep = (struct sweep) {
		.doc = { .ops = &sweep_ops, .remarks = document_keep(json_array()) },
		.commands = document_keep(json_array()),
		.conditions = document_keep(json_object()),
	};
}

struct sweep_trace *sweep_add_trace(struct sweep *sweep, const struct sweep_trace *trace)
{
	grow_array(sweep->traces, sweep->nr_traces);
	sweep->traces[sweep->nr_traces] = *trace;
	return &sweep->traces[sweep->nr_traces++];
}

struct sweep_row *sweep_add_row(struct sweep *sweep, const struct sweep_row *row)
{
	grow_array(sweep->rows, sweep->nr_rows);
	sweep->rows[sweep->nr_rows] = *row;
	return &sweep->rows[sweep->nr_rows++];
}

double sweep_ratio(u64 faults, u64 least)
{
	char text[32];

	snprintf(text, sizeof(text), "%.3f", (double)faults / least);
	return least ? strtod(text, NULL) : NAN;
}

bool sweep_prefetches(const struct sweep *sweep)
{
	for_each_sweep_row(row, sweep)
		if (row->prefetched)
			return true;
	return false;
}

bool same_cell(const struct sweep_row *a, const struct sweep_row *b)
{
	return a->trace == b->trace && a->cell == b->cell;
}

static json_t *write_row(const struct sweep *sweep, const struct sweep_row *row)
{
	const struct sweep_trace *trace = &sweep->traces[row->trace];
	json_t *object = json_pack("{so}", "trace", json_text(trace->name));

	fields_write(object, row_fields, row);
	json_object_set_new(object, "fault_rate",
			    json_figure((double)row->faults / trace->references));
	json_object_set_new(object, "references", json_integer(trace->references));
	if (sweep->doc.shard.count)
		json_object_set_new(object, "cell", json_integer(row->cell));
	return object;
}

static json_t *write_spread(const struct sweep_spread *spread)
{
	json_t *list = json_array();

	for (size_t i = 0; i < spread->nr_policies; i++) {
		const struct policy_spread *policy = &spread->policies[i];
		json_t *object = json_pack("{so ss sI}", "policy", json_text(policy->policy),
					   "against", spread->against,
					   "traces", (json_int_t)policy->nr_traces);

		for (int j = 0; j < NR_QUANTILES; j++)
			json_object_set_new(object, quantile_names[j],
					    json_figure(policy->quantiles[j]));
		json_object_set_new(object, "mean", json_figure(policy->mean));
		json_object_set_new(object, "worst_trace", json_text(policy->worst));
		json_array_append_new(list, object);
	}
	return list;
}

static void sweep_write(const struct document *doc, json_t *json)
{
	const struct sweep *sweep = to_sweep(doc);
	json_t *traces = json_array(), *rows = json_array();

	shard_write(json, sweep->doc.shard, sweep->nr_rows);
	fields_write(json, sweep_fields, sweep);
	for (size_t i = 0; i < sweep->nr_traces; i++)
		json_array_append_new(traces, fields_write(json_object(), trace_fields,
							     &sweep->traces[i]));
	for_each_sweep_row(row, sweep)
		json_array_append_new(rows, write_row(sweep, row));
	json_object_set_new(json, "traces", traces);
	json_object_set_new(json, "results", rows);
	if (sweep->spread.nr_policies)
		json_object_set_new(json, "spread", write_spread(&sweep->spread));
}

static void read_row(struct sweep *sweep, const json_t *object, size_t trace)
{
	struct sweep_row *row = sweep_add_row(sweep, &(struct sweep_row) { .trace = trace });

	row->file = sweep->doc.file;
	fields_read(sweep->doc.file, object, row_fields, row);
	if (row != sweep->rows && row[-1].trace == trace)
		row->cell = row[-1].cell + (row->frames != row[-1].frames ||
					    strcmp(row->share ?: "", row[-1].share ?: ""));
	fields_read(sweep->doc.file, object, cell_field, row);
	if (!sweep->traces[trace].references)
		die("%s: a trace with results has no references", sweep->doc.file);
}

static void read_bare_list(struct sweep *sweep, const json_t *rows)
{
	static const struct field fields[] = {
		REQUIRED("references", COUNT, struct sweep_trace, references), { }
	};
	json_t *first = json_array_get(rows, 0), *object;
	const char *file = sweep->doc.file;
	struct sweep_trace trace = { .name = file, .file = file, .unnamed = true };
	size_t i;

	if (!json_object_get(first, "fault_rate") || !json_object_get(first, "vs_opt"))
		die("%s holds no results of pagelab compare or pagelab sim", file);
	fields_read(file, first, fields, &trace);
	trace.several_processes = json_object_get(first, "thrashing_ticks");
	sweep->load_control = json_object_get(first, "holds");
	sweep_add_trace(sweep, &trace);
	json_array_foreach(rows, i, object) {
		fields_read(file, object, fields, &trace);
		if (trace.references != sweep->traces->references)
			die("%s: the rows are not all for one trace", file);
		read_row(sweep, object, 0);
	}
}

static void sweep_read(struct document *doc, json_t *json)
{
	struct sweep *sweep = to_sweep(doc);
	const char *file = doc->file;
	json_t *traces, *rows, *object;
	size_t i, trace = 0;

	sweep_init(sweep);
	doc->file = file;
	if (json_is_array(json)) {
		read_bare_list(sweep, json);
		return;
	}
	fields_read(file, json, sweep_fields, sweep);
	sweep->command = NULL;
	traces = fields_array(file, json, "traces", true);
	rows = fields_array(file, json, "results", true);
	json_array_foreach(traces, i, object)
		fields_read(file, object, trace_fields,
			      sweep_add_trace(sweep, &(struct sweep_trace) { .file = file }));
	json_array_foreach(rows, i, object) {
		const char *name = json_member_text(object, "trace");

		while (trace < sweep->nr_traces && strcmp(sweep->traces[trace].name, name))
			trace++;
		if (trace == sweep->nr_traces)
			die("%s: the rows of '%s' do not follow the list of traces", file,
			    printable(name));
		read_row(sweep, object, trace);
	}
	if (!sweep->nr_traces)
		die("%s names no trace", file);
}

void sweep_release(struct document *doc)
{
	struct sweep *sweep = to_sweep(doc);

	sweep_spread_free(&sweep->spread);
	free(sweep->traces);
	free(sweep->rows);
}

const struct document_ops sweep_ops = {
	.format		= "pagelab-sim",
	.size		= sizeof(struct sweep),
	.read		= sweep_read,
	.write		= sweep_write,
	.merge		= sweep_merge,
	.assess		= sweep_assess,
	.print		= sweep_print,
	.draw		= sweep_draw,
	.release	= sweep_release,
};
