// SPDX-License-Identifier: GPL-2.0
/* VMware's vscsiStats traces, as CloudPhysics published them: a binary record for each command. */
#include <endian.h>
#include <inttypes.h>

#include "trace/reader.h"

#define RECORDS_CHECKED	64
#define SECTOR_AT	16

/* A record's size, and where its fields are.  The version is in the high byte after the command. */
static const struct version {
	uint8_t number;
	size_t size, command_at, length_at;
} versions[] = {
	{ 1, 32, 12, 4 },
	{ 2, 40, 0, 8 },
};

static uint64_t field_at(const char *pos, size_t size)
{
	uint64_t value = 0;

	memcpy(&value, pos, size);
	return le64toh(value);
}

static bool is_record(const struct version *version, const char *record)
{
	const char *command = record + version->command_at;

	return !command[1] && command[3] == version->number;
}

static const struct version *find_version(struct span sample)
{
	for (const struct version *v = versions; v < versions + ARRAY_LENGTH(versions); v++) {
		size_t count = span_length(sample) / v->size, good = 0;

		if (count > RECORDS_CHECKED)
			count = RECORDS_CHECKED;
		while (good < count && is_record(v, sample.pos + good * v->size))
			good++;
		if (count && good == count)
			return v;
	}
	return NULL;
}

/* A list of plain numbers may have the version's byte by chance, but not the commands too. */
static bool vscsi_detect(const struct trace *trace, struct span sample)
{
	const struct version *version = find_version(sample);
	size_t count = 0, requests = 0;

	for (; version && span_length(sample) >= version->size; sample.pos += version->size) {
		requests += trace_scsi_kind((uint8_t)sample.pos[version->command_at]) >= 0;
		count++;
	}
	return requests && requests * 2 >= count;
}

static int vscsi_start(struct trace *trace)
{
	const struct version **version = trace->state;

	*version = find_version(trace_sample(trace));
	if (!*version)
		return trace_fail("%s: not a vscsi trace of version 1 or 2", trace->name);
	trace->record_size = (*version)->size;
	trace_set_numbers(trace, 10, TRACE_UNIT_PAGE);
	if (!trace->page_size)
		trace_note(trace, "each request is one reference to its first sector; for the pages that it covers, give --block-size 512");
	return 0;
}

static int vscsi_parse(struct trace *trace, struct span record, struct trace_run *run)
{
	const struct version *version = *(const struct version **)trace->state;
	uint64_t sector = field_at(record.pos + SECTOR_AT, sizeof(uint64_t));
	int kind = trace_scsi_kind((uint8_t)record.pos[version->command_at]);

	if (!is_record(version, record.pos))
		return trace_fail("%s: record %" PRIu64 " is not of vscsi's version %u", trace->name,
				  trace->line, version->number);
	if (kind < 0) {
		trace_remark(trace, "skipped", "with a command that neither reads nor writes");
		return 0;
	}
	if (!trace->page_size || trace_is_none(trace->options.size_column))
		return trace_add_to_group(trace, sector, kind);
	run->kind = kind;
	return trace_cover(trace, record, sector,
			   field_at(record.pos + version->length_at, sizeof(uint32_t)), 1, run);
}

const struct trace_format trace_format_vscsi = {
	.name = "vscsi",
	.binary = true,
	.state_size = sizeof(const struct version *),
	.detect = vscsi_detect,
	.start = vscsi_start,
	.read = trace_read_groups,
	.parse = vscsi_parse,
};
