// SPDX-License-Identifier: GPL-2.0
/* The command-line options of every command that reads a trace. */
#include "formats/formats.h"

#define SIZE_LIMIT	(1ULL << 30)

static int parse_bytes(const char *option, const char *arg, uint64_t *size)
{
	static const char units[] = "kmg";
	struct span digits = { arg, arg + strspn(arg, "0123456789") };
	const char *suffix = digits.end;
	const char *unit = is_letter(*suffix) ? strchr(units, lower_letter(*suffix)) : NULL;
	unsigned int shift = 0;
	uint64_t value;

	if (unit) {
		shift = 10 * (unit - units + 1);
		suffix++;
	}
	if (!span_number(digits, 10, &value) || !value || value > SIZE_LIMIT >> shift ||
	    (*suffix && strcasecmp(suffix, "b") && strcasecmp(suffix, "ib")))
		return trace_fail("%s takes a size from 1 to 1G, not '%s'", option, arg);
	*size = value << shift;
	return 1;
}

int trace_option(struct trace_options *options, int opt, const char *arg)
{
	switch (opt) {
	case TRACE_OPT_FORMAT:
		if (!trace_find_format(arg))
			return -1;
		options->format = arg;
		return 1;
	case TRACE_OPT_COLUMN:
		options->column = arg;
		return 1;
	case TRACE_OPT_OP_COLUMN:
		options->op_column = arg;
		return 1;
	case TRACE_OPT_SIZE_COLUMN:
		options->size_column = arg;
		return 1;
	case TRACE_OPT_PROCESS_COLUMN:
		options->process_column = arg;
		return 1;
	case TRACE_OPT_DEVICE_COLUMN:
		options->device_column = arg;
		return 1;
	case TRACE_OPT_WRITES:
		options->writes = arg;
		return 1;
	case TRACE_OPT_PAGE_SIZE:
		return parse_bytes("--page-size", arg, &options->page_size);
	case TRACE_OPT_BLOCK_SIZE:
		return parse_bytes("--block-size", arg, &options->block_size);
	case TRACE_OPT_SIZE_UNIT:
		return parse_bytes("--size-unit", arg, &options->size_unit);
	case TRACE_OPT_RADIX:
		if (!strcmp(arg, "2") || !strcmp(arg, "bin"))
			options->radix = 2;
		else if (!strcmp(arg, "10") || !strcmp(arg, "dec"))
			options->radix = 10;
		else if (!strcmp(arg, "16") || !strcmp(arg, "hex"))
			options->radix = 16;
		else
			return trace_fail("--radix takes 2, 10 or 16, not '%s'", arg);
		return 1;
	case TRACE_OPT_UNIT:
		if (!strcmp(arg, "page"))
			options->unit = TRACE_UNIT_PAGE;
		else if (!strcmp(arg, "address"))
			options->unit = TRACE_UNIT_ADDRESS;
		else if (!strcmp(arg, "key"))
			options->unit = TRACE_UNIT_KEY;
		else
			return trace_fail("--unit takes page, address or key, not '%s'", arg);
		return 1;
	}
	return 0;
}

/* Whether the options say that the trace is a table. */
bool trace_names_columns(const struct trace_options *options)
{
	const char *const columns[] = { options->op_column, options->size_column,
					options->process_column, options->device_column };

	for (size_t i = 0; i < ARRAY_LENGTH(columns); i++)
		if (columns[i] && !trace_is_none(columns[i]))
			return true;
	return options->column;
}
