// SPDX-License-Identifier: GPL-2.0
#include "layouts.h"

/* "7 R" has the same shape, but is a typed string. */
static bool rw_fits(const struct profiles *profiles)
{
	return profile_has_addresses(&profiles->column[0]) ||
	       profile_has_addresses(&profiles->column[1]);
}

static bool ls_fits(const struct profiles *profiles)
{
	return profiles->column[1].numbers.prefixed || span_length(profiles->column[1].first) > 3;
}

/* With labels 1 and 2 alone, the first column might hold processes. */
static bool dinero_fits(const struct profiles *profiles)
{
	const struct profile *label = &profiles->column[0], *address = &profiles->column[1];

	return profile_has_addresses(address) && label->most <= 4 &&
	       label->labels * 10 > label->filled * 7 &&
	       (label->zeroes || (!address->numbers.prefixed && !label->varies));
}

/* The size is in hexadecimal, and no access is as large as a page. */
static bool sized_dinero_fits(const struct profiles *profiles)
{
	return dinero_fits(profiles) && profiles->column[2].numbers.largest < TRACE_PAGE_SIZE &&
	       !profiles->column[2].zeroes;
}

/* Only Dinero has i beside r and w. */
static bool lettered_dinero_fits(const struct profiles *profiles)
{
	const struct profile *label = &profiles->column[0];

	return wholly(label, label->operations) && !label->ragged && span_length(label->first) == 1 &&
	       label->accesses && label->accesses < label->filled &&
	       profile_has_addresses(&profiles->column[1]);
}

static bool pin_fits(const struct profiles *profiles)
{
	return mostly(&profiles->column[0], profiles->column[0].colons);
}

static bool threaded_pin_fits(const struct profiles *profiles)
{
	return mostly(&profiles->column[1], profiles->column[1].colons);
}

/* Its times are seconds since 1970, and its sizes are not bytes. */
static bool tencent_fits(const struct profiles *profiles)
{
	const struct profile *time = &profiles->column[0], *operation = &profiles->column[3];

	return time->least >= 1000000000 && time->most <= UINT32_MAX &&
	       wholly(operation, operation->truths) && profiles->column[2].most < time->least &&
	       !wholly(&profiles->column[2], profiles->column[2].sectors);
}

static bool never_fits(const struct profiles *profiles)
{
	return false;
}

static bool dynamorio_fits(const struct profiles *profiles)
{
	const struct profile *operation = &profiles->column[2];

	return mostly(&profiles->column[0], profiles->column[0].colons) ||
	       (operation->accesses && operation->operations < operation->filled);
}

/* A typed string can have four numbers a line too, but not zeroes and then a sequence number. */
static bool arc_fits(const struct profiles *profiles)
{
	const struct profile *count = &profiles->column[1], *unused = &profiles->column[2];

	return unused->zeroes >= 2 && unused->zeroes * 4 > unused->filled * 3 &&
	       !mostly(count, count->zeroes) && !profiles->column[3].falls;
}

const struct layout layouts[] = {
	{ "rw", "address,op", "xr", 16, LAYOUT_SWAPS, .fits = rw_fits },
	{ "rw", "op,address", "rx", 16, LAYOUT_SWAPS, .fits = rw_fits },
	{ "ls", "op,address,unused", "lx?", 16, .fits = ls_fits },
	{ "pin", "ip,op,address", "ara", 16 },
	{ "pin", "ip,op,address,size", "aras", 16, LAYOUT_RAGGED },
	{ "pin", "ip,op,address", "ara", 16, LAYOUT_RAGGED, .fits = pin_fits },
	{ "pin", "thread,ip,op,address", "nara", 16, LAYOUT_RAGGED, .fits = threaded_pin_fits },
	{ "dinero", "op,address,size", "wxx", 16, LAYOUT_DINERO, ".din", lettered_dinero_fits },
	{ "dinero", "op,address,size", "nxz", 16, LAYOUT_DINERO, ".din", sized_dinero_fits },
	{ "dinero", "op,address", "nx", 16, LAYOUT_DINERO | LAYOUT_RAGGED, ".din", never_fits },
	{ "dinero", "op,address", "nx", 16, LAYOUT_DINERO, ".din", dinero_fits },
	{ "dynamorio", "address,size,op", "anw", 16, LAYOUT_RAGGED, .fits = dynamorio_fits,
	  .writes = "w,write" },
	{ "dynamorio", "ip,op,size,address", "arna", 16 },
	{ "sized", "op,address,size", "oaS", 16 },
	{ "sized", "address,op,size", "aoS", 16 },
	{ "sized", "address,size,op", "aSo", 16 },
	{ "sized", "op,offset,size", "obB", 10 },
	{ "sized", "offset,size,op", "bBo", 10 },
	{ "arc", "block,count,note,sequence", "nnnn", 10, LAYOUT_RUNS, ".lis", arc_fits },
	{ "msr", "time,host,disk,op,offset,size,response", "twnrnnt", 10 },
	{ "systor", "time,response,op,lun,offset,size", "f?rnnn", 10 },
	{ "spc", "asu,lba,size,op,time", "nnbrf", 10, LAYOUT_RAGGED },
	{ "alibaba", "device,op,offset,size,time", "nrbbt", 10 },
	{ "tencent", "time,offset in sectors,sectors,is_write,volume", "nnnnn", 10,
	  .fits = tencent_fits, .published = "Timestamp,Offset,Size,IOType,VolumeID" },
	{ "fiu", "time,pid,comm,lba,sectors,op,major,minor,note", "tn?nnrnn?", 10 },
	{ "twitter", "time,key,key size,size,client,op,ttl", "n?nnnon", 10 },
	{}
};

static bool column_matches(const struct profile *column, char letter)
{
	switch (letter) {
	case 'n':	/* a decimal number */
		return mostly(column, column->decimals);
	case 'x':	/* a number in either radix */
		return mostly(column, column->numbers.count);
	case 'a':
		return profile_has_addresses(column);
	case 's':	/* the size of an access */
		return mostly(column, column->sizes);
	case 'S':	/* the same on every line */
		return profile_has_sizes(column);
	case 'z':	/* the same in hexadecimal, where a remark might stand instead */
		return wholly(column, column->numbers.count);
	case 'B':	/* the size of a request to a disk, on every line */
		return wholly(column, column->sectors) && !column->zeroes;
	case 'b':	/* bytes on a disk */
		return mostly(column, column->sectors);
	case 'f':	/* a time with a fraction */
		return mostly(column, column->times);
	case 't':	/* any time */
		return mostly(column, column->times + column->numbers.count);
	case 'r':	/* R or W */
		return mostly(column, column->accesses);
	case 'l':	/* L or S */
		return wholly(column, column->operations) && !column->accesses &&
		       span_is_among(column->first, "l,s");
	case 'o':
		return mostly(column, column->operations);
	case 'w':	/* a word */
		return mostly(column, column->names + column->numbers.hex_only);
	}
	return true;
}

int layout_least_width(const struct layout *layout)
{
	int width = strlen(layout->pattern);

	return width - (layout->pattern[width - 1] == '?');
}

static bool pattern_matches(const struct layout *layout, const struct shape *shape,
			    const struct profiles *profiles)
{
	int width = strlen(layout->pattern);

	if (shape->width < layout_least_width(layout))
		return false;
	if (!(layout->flags & LAYOUT_RAGGED) &&
	    (shape->width > width || profiles->regular * 2 < profiles->rows))
		return false;
	for (int i = 0; i < width && i < shape->width; i++)
		if (!column_matches(&profiles->column[i], layout->pattern[i]))
			return false;
	return true;
}

const struct layout *layout_find(const char *name)
{
	for (const struct layout *layout = layouts; layout->name; layout++)
		if (!strcasecmp(name, layout->name))
			return layout;
	return NULL;
}

const struct layout *layout_match(const struct trace *trace, const struct shape *shape,
				  const struct profiles *profiles)
{
	const char *wanted = trace->options.format, *file = strrchr(trace->name, '/');

	for (const struct layout *layout = layouts; layout->name; layout++) {
		if ((wanted && strcasecmp(wanted, layout->name)) ||
		    !pattern_matches(layout, shape, profiles))
			continue;
		if (wanted || !layout->fits || layout->fits(profiles) ||
		    (layout->suffix && strcasestr(file ? file : trace->name, layout->suffix)))
			return layout;
	}
	return NULL;
}
