// SPDX-License-Identifier: GPL-2.0
/* ChampSim's traces: a binary record for each instruction, which is fetched, reads and writes. */
#include <endian.h>
#include <inttypes.h>

#include "trace/reader.h"

#define RECORDS_CHECKED	64

/* An address of 0 is an unused operand. */
struct instruction {
	uint64_t ip;
	uint8_t is_branch;
	uint8_t taken;
	uint8_t registers[6];
	uint64_t written[2];
	uint64_t read[4];
} __packed;

static bool is_instruction(const struct instruction *record)
{
	return record->is_branch <= 1 && record->taken <= 1;
}

/* Hardly any instruction has all its operands, and a plain list of addresses has no zeroes. */
static bool champsim_detect(const struct trace *trace, struct span sample)
{
	const struct instruction *record = (const void *)sample.pos;
	size_t count = span_length(sample) / sizeof(*record), unused = 0;

	if (count > RECORDS_CHECKED)
		count = RECORDS_CHECKED;
	for (size_t i = 0; i < count; i++) {
		if (!is_instruction(&record[i]) || le64toh(record[i].ip) < TRACE_PAGE_SIZE)
			return false;
		unused += !record[i].written[1] && !record[i].read[3];
	}
	return unused * 2 > count;
}

static int champsim_start(struct trace *trace)
{
	trace->record_size = sizeof(struct instruction);
	trace_set_numbers(trace, 16, TRACE_UNIT_ADDRESS);
	return 0;
}

static int add_operand(struct trace *trace, uint64_t address, enum trace_kind kind)
{
	return address ? trace_add_to_group(trace, le64toh(address), kind) : 0;
}

static int champsim_parse(struct trace *trace, struct span bytes, struct trace_run *run)
{
	const struct instruction *record = (const void *)bytes.pos;
	int failed;

	if (!is_instruction(record))
		return trace_fail("%s: record %" PRIu64 " is not one of ChampSim's 64-byte instructions",
				  trace->name, trace->line);
	failed = add_operand(trace, record->ip, TRACE_READ);
	for (size_t i = 0; i < ARRAY_LENGTH(record->read); i++)
		failed |= add_operand(trace, record->read[i], TRACE_READ);
	for (size_t i = 0; i < ARRAY_LENGTH(record->written); i++)
		failed |= add_operand(trace, record->written[i], TRACE_WRITE);
	return failed;
}

const struct trace_format trace_format_champsim = {
	.name = "champsim",
	.binary = true,
	.detect = champsim_detect,
	.start = champsim_start,
	.read = trace_read_groups,
	.parse = champsim_parse,
};
