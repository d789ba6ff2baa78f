// SPDX-License-Identifier: GPL-2.0
#include "profile.h"
#include "trace/typed.h"

#define WIDEST_ACCESS	64

int parse_truth(struct span word)
{
	if (span_is_among(word, "0,false,f,no,n,0.0"))
		return 0;
	return span_is_among(word, "1,true,t,yes,y,1.0") ? 1 : -1;
}

static void add_decimal(struct profile *profile, uint64_t value)
{
	if (profile->decimals++) {
		profile->rises += value > profile->last;
		profile->steps += value == profile->last + 1;
		profile->falls += value < profile->last;
	}
	if (profile->decimals == 1 || value < profile->least)
		profile->least = value;
	if (value > profile->most)
		profile->most = value;
	profile->last = value;

	profile->zeroes += !value;
	profile->truths += value <= 1;
	profile->labels += value <= 2;
	profile->sectors += value % TRACE_SECTOR == 0;
	profile->sizes += value && (value % TRACE_SECTOR == 0 ||
				    (value <= WIDEST_ACCESS && !(value & (value - 1))));
}

/* A damaged or missing number is no name, and nor is a piece of a typed string. */
static bool is_name(struct span field)
{
	struct typed_ref typed;

	if (span_consists_of(field, "0123456789.,+-eE' \xc2\xa0") || span_has_0x(field) ||
	    trace_is_lost_number(field))
		return false;
	if (typed_is_separator(*field.pos) || typed_is_separator(field.end[-1]) ||
	    span_is_among(field, "|,tick,*,->"))
		return false;
	typed_split(field, &typed);
	return !span_is_number(typed.page, 10) ||
	       (typed.process.pos && !span_is_number(typed.process, 10));
}

static void add_text(struct profile *profile, struct span field)
{
	profile->truths += parse_truth(field) >= 0;
	if (trace_parse_operation(field) >= 0) {
		profile->operations++;
		profile->accesses += trace_parse_access(field) >= 0;
	}
	profile->processes += lower_letter(*field.pos) == 'p' &&
			      span_is_number((struct span){ field.pos + 1, field.end }, 10);

	if (is_digit(*field.pos) && span_consists_of(field, "0123456789.,:-/+TZEe ")) {
		profile->times++;
	} else if (is_name(field)) {
		profile->names++;
		profile->words += !typed_is_event(field);
	}
}

static void add_field(struct profile *profile, struct span field, const char *line_end)
{
	uint64_t value;

	if (profile->filled++) {
		profile->varies |= !span_equals(field, profile->first);
		profile->ragged |= span_length(field) != span_length(profile->first);
	} else {
		profile->first = field;
	}
	profile->colons += field.end < line_end && *field.end == ':';

	if (!survey_add(&profile->numbers, field)) {
		add_text(profile, field);
		return;
	}
	profile->codes += span_length(field) <= strlen("0x2a") && trace_parse_scsi(field) >= 0;
	if (span_has_0x(field))
		return;
	profile->zero_led += *field.pos == '0' && span_length(field) >= 5;
	if (span_value(field, 10, &value))
		add_decimal(profile, value);
}

void profiles_take(struct profiles *profiles, const struct trace *trace, const struct shape *shape)
{
	struct span rest = shape->rows, line;
	struct row row;

	profiles->rows = 0;
	profiles->regular = 0;
	memset(profiles->column, 0, shape->width * sizeof(*profiles->column));

	while (profiles->rows < PROFILE_ROWS && trace_sample_line(trace, &rest, &line)) {
		while (line.pos > shape->rows.pos && line.pos[-1] == '\t')
			line.pos--;
		row_split(&row, line, shape->delimiter);
		profiles->rows++;
		profiles->regular += row.count == shape->width;
		for (int i = 0; i < row.count && i < shape->width; i++)
			if (span_length(row.field[i]))
				add_field(&profiles->column[i], row.field[i], line.end);
	}
}

bool profile_has_addresses(const struct profile *profile)
{
	return mostly(profile, profile->numbers.count) &&
	       profile->numbers.largest >= TRACE_PAGE_SIZE &&
	       (survey_radix(&profile->numbers) != 10 || (profile->zero_led && !profile->ragged));
}

bool profile_has_operations(const struct profile *profile)
{
	if (profile->accesses && wholly(profile, profile->words + profile->accesses))
		return true;
	return mostly(profile, profile->operations) && profile->operations > profile->numbers.count;
}
