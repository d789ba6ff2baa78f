// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>

#include "columns.h"
#include "proposals.h"

#define LIST_SIZE	400
#define OTHER_OPTIONS	"--op-column, --size-column, --process-column, --device-column"

/**
 * struct choice - work in progress
 * @names: of the columns, from the header or the layout; maybe none
 * @width: the number of columns that may have a role
 * @meanings: what each might be used for
 * @roles: what each is used for; ROLE_OTHER also if the user need hear no more of it
 * @guessed: the contents gave a column its role
 */
struct choice {
	struct trace *trace;
	const struct evidence *evidence;
	struct columns *columns;
	struct row names;
	int width;
	struct meaning meanings[MAX_COLUMNS];
	uint8_t roles[MAX_COLUMNS];
	bool guessed;
};

static const struct profile *profile_of(const struct choice *choice, int column)
{
	return &choice->evidence->profiles.column[column];
}

/* "2" or "2 ('size')" */
static const char *label(const struct choice *choice, int column, char buf[LIST_SIZE])
{
	char quote[TRACE_QUOTE_SIZE];

	snprintf(buf, LIST_SIZE, "%d", column + 1);
	if (column < choice->names.count && span_length(choice->names.field[column]))
		trace_append(buf, LIST_SIZE, " (%s)", trace_quote(choice->names.field[column], quote));
	return buf;
}

static void list_columns(const struct choice *choice, char list[LIST_SIZE])
{
	char buf[LIST_SIZE];

	for (int i = 0; i < choice->width; i++)
		trace_append(list, LIST_SIZE, "%s %s", i ? "," : "", label(choice, i, buf));
}

/* The column that the user calls @name, by that name or by its number; or -1 after an error. */
static int find_column(const struct choice *choice, const char *option, struct span name)
{
	char list[LIST_SIZE] = "", buf[LIST_SIZE];
	uint64_t number;

	if (span_number(name, 10, &number) && number && number <= (uint64_t)choice->width)
		return number - 1;
	for (int i = 0; i < choice->names.count && i < choice->width; i++)
		if (same_name(choice->names.field[i], name))
			return i;

	list_columns(choice, list);
	return trace_fail("%s: %s: there is no column %s; the columns are%s", choice->trace->name,
			  option, trace_quote(name, buf), choice->width ? list : " not to be found");
}

/* Give @role to the columns that @option names, if it was given, and to no others. */
static int obey(struct choice *choice, const char *option, enum role role)
{
	const char *value = role_option(&choice->trace->options, role);
	char buf[LIST_SIZE];

	for (int i = 0; value && i < choice->width; i++)
		if (choice->meanings[i].role == role && choice->roles[i] == ROLE_UNKNOWN &&
		    role != ROLE_PAGE)
			choice->meanings[i].role = ROLE_OTHER;
	if (!value || (role != ROLE_PAGE && trace_is_none(value)))
		return 0;

	do {
		struct span name = { value, strchrnul(value, role == ROLE_DEVICE ? ',' : '\0') };
		int column = find_column(choice, option, name);

		if (column < 0)
			return -1;
		if (choice->roles[column])
			return trace_fail("%s: %s: column %s is named twice", choice->trace->name,
					  option, label(choice, column, buf));
		choice->roles[column] = role;
		if (choice->meanings[column].role == ROLE_UNKNOWN)
			choice->meanings[column].role = role;
		value = name.end;
	} while (*value++);
	return 0;
}

static int column_with(const struct choice *choice, enum role role)
{
	for (int i = 0; i < choice->width; i++)
		if (choice->roles[i] == role)
			return i;
	return NO_COLUMN;
}

/* A name that often means something else counts only if the contents agree. */
static bool is_credible(const struct choice *choice, int column)
{
	const struct profile *profile = profile_of(choice, column);
	struct meaning meaning = choice->meanings[column];

	if (!(meaning.flags & NAME_WEAK))
		return true;
	if (meaning.role == ROLE_OPERATION)
		return profile->operations || wholly(profile, profile->truths) ||
		       wholly(profile, profile->labels) || wholly(profile, profile->codes) ||
		       choice->trace->options.writes;
	if (meaning.role == ROLE_PAGE)	/* an "id" may count the rows */
		return profile->filled < 2 || profile->steps + 1 < profile->filled;
	return true;
}

/* Give @role to the column that is best named for it, unless an option has. */
static int choose(struct choice *choice, enum role role)
{
	int best = column_with(choice, role);

	if (best != NO_COLUMN)
		return best;
	for (int i = 0; i < choice->width; i++)
		if (!choice->roles[i] && choice->meanings[i].role == role &&
		    is_credible(choice, i) &&
		    (best == NO_COLUMN || choice->meanings[i].rank < choice->meanings[best].rank))
			best = i;
	if (best != NO_COLUMN)
		choice->roles[best] = role;
	return best;
}

/* Without a header, only words show what a column has: R and W, P1 and P2, or a date. */
static void read_words(struct choice *choice)
{
	for (int i = 0; i < choice->width; i++) {
		const struct profile *profile = profile_of(choice, i);
		enum role role = ROLE_UNKNOWN;

		if (profile_has_operations(profile))
			role = ROLE_OPERATION;
		else if (wholly(profile, profile->processes) && i + 1 < choice->width)
			role = ROLE_PROCESS;
		else if (mostly(profile, profile->times))
			role = ROLE_OTHER;
		if (choice->meanings[i].role != ROLE_UNKNOWN || role == ROLE_UNKNOWN)
			continue;
		if (role_option(&choice->trace->options, role))
			role = ROLE_OTHER;
		choice->meanings[i] = (struct meaning){ role, NAME_WEAK };
		choice->guessed |= role != ROLE_OTHER;
	}
}

/* Nothing names the page's column.  Returns COLUMNS_AGAIN if just one reading fits, or else -1. */
static int find_reading(struct choice *choice)
{
	const struct shape *shape = &choice->evidence->shape;
	char question[2 * LIST_SIZE], list[LIST_SIZE] = "";
	struct trace *trace = choice->trace;
	struct readings readings = {};

	for (int i = 0; i < choice->width; i++)
		if (choice->roles[i] > ROLE_OTHER)
			choice->meanings[i].role = choice->roles[i];
	if (!choice->evidence->layout)
		propose_readings(&readings, &trace->options, choice->evidence, choice->meanings);
	list_columns(choice, list);
	if (choice->names.count)
		snprintf(question, sizeof(question),
			 "no column is called page, address or lbn; give --column with one of%s", list);
	else
		snprintf(question, sizeof(question),
			 "no header says what the %d columns are.  Give --column with the number of the page's column",
			 choice->width);
	return readings_settle(trace, &readings, shape->rows, question) ? -1 : COLUMNS_AGAIN;
}

static bool has_names(const struct profile *profile, struct meaning meaning)
{
	if (meaning.flags & NAME_BYTES)
		return false;
	if (meaning.flags & NAME_KEY)
		return profile->names > 1 || profile->numbers.hex_only ||
		       profile->numbers.count * 2 < profile->filled;
	return profile->names * 8 > profile->filled &&
	       (profile->names + profile->numbers.hex_only) * 2 > profile->filled;
}

/* The page's column in the whole sample, which may have its first letter far down. */
static void survey_pages(const struct choice *choice, struct number_survey *survey)
{
	const struct shape *shape = &choice->evidence->shape;
	int page = choice->columns->page;
	struct span rest = shape->rows, line;
	struct row row;

	*survey = profile_of(choice, page)->numbers;
	if (choice->evidence->profiles.rows < PROFILE_ROWS || survey_radix(survey) == 16)
		return;
	*survey = (struct number_survey){};
	while (trace_sample_line(choice->trace, &rest, &line)) {
		row_split(&row, line, shape->delimiter);
		if (page < row.count)
			survey_add(survey, row.field[page]);
	}
}

static void settle_numbers(struct choice *choice)
{
	struct meaning meaning = choice->meanings[choice->columns->page];
	const struct profile *profile = profile_of(choice, choice->columns->page);
	const struct layout *layout = choice->evidence->layout;
	struct trace *trace = choice->trace;
	enum trace_unit unit = TRACE_UNIT_AUTO;
	struct number_survey survey;

	if (meaning.flags & NAME_BYTES)
		unit = TRACE_UNIT_ADDRESS;
	else if (!trace->options.radix && has_names(profile, meaning))
		unit = TRACE_UNIT_KEY;
	else if (meaning.role == ROLE_PAGE && meaning.rank && !(meaning.flags & NAME_WEAK))
		unit = TRACE_UNIT_PAGE;
	if (unit == TRACE_UNIT_ADDRESS && !trace->block_size && meaning.unit > 1)
		trace->block_size = meaning.unit;

	if ((layout && survey_radix(&profile->numbers) != 2) || meaning.radix) {
		trace_set_numbers(trace, layout ? layout->radix : meaning.radix, unit);
	} else {
		survey_pages(choice, &survey);
		if (profile_has_addresses(profile) && !(meaning.flags & NAME_SHARED) &&
		    (unit == TRACE_UNIT_ADDRESS || (!unit && !trace->options.column)))
			survey.padded = survey.count;
		trace_guess_numbers(trace, &survey, unit);
	}
	if (trace->keyed && !trace->options.unit && !(meaning.flags & NAME_KEY))
		trace_note(trace, "assuming that each distinct word is a page (see --unit)");
}

static int choose_operation(struct choice *choice)
{
	const struct layout *layout = choice->evidence->layout;
	const struct trace_options *options = &choice->trace->options;
	struct columns *columns = choice->columns;
	const struct profile *profile;
	char buf[LIST_SIZE];
	int column;

	column = choose(choice, ROLE_OPERATION);
	for (int i = 0; i < choice->width && column == NO_COLUMN && !options->op_column; i++) {
		profile = profile_of(choice, i);
		if (!choice->roles[i] && (mostly(profile, profile->accesses) ||
					  wholly(profile, profile->operations))) {
			choice->roles[i] = ROLE_OPERATION;
			choice->guessed = true;
			column = i;
		}
	}
	for (int i = columns->page + 1; i < choice->width && column == NO_COLUMN; i++) {
		if (!choice->names.count && !options->op_column && !choice->roles[i] &&
		    profile_has_bits(profile_of(choice, i))) {
			choice->roles[i] = ROLE_OPERATION;
			choice->guessed = true;
			column = i;
		}
	}
	columns->operation = column;
	if (column == NO_COLUMN)
		return options->writes ? trace_fail("%s: --writes needs --op-column",
						    choice->trace->name) : 0;

	profile = profile_of(choice, column);
	columns->writes = options->writes ? options->writes : layout ? layout->writes : NULL;
	if (columns->writes) {
		columns->style = OPERATION_LISTED;
	} else if (layout && (layout->flags & LAYOUT_DINERO)) {
		columns->style = OPERATION_DINERO;
	} else if (wholly(profile, profile->labels) && profile->most > 1) {
		columns->style = OPERATION_DINERO;
		trace_note(choice->trace, "assuming that 1 in column %s is a write, and 0 and 2 are reads (see --writes)",
			   label(choice, column, buf));
	} else if (mostly(profile, profile->truths)) {
		unsigned int flags = choice->meanings[column].flags;

		columns->style = flags & NAME_IS_READ ? OPERATION_TRUE_READS :
							OPERATION_TRUE_WRITES;
		if (!(flags & (NAME_IS_READ | NAME_IS_WRITE)))
			trace_note(choice->trace, "assuming that 1 in column %s is a write (see --writes)",
				   label(choice, column, buf));
	}
	return 0;
}

/* A disk moves whole sectors, so a size of 8 beside a sector's number cannot be in bytes. */
static void settle_size_unit(struct choice *choice, int column)
{
	const struct profile *profile = profile_of(choice, column);
	struct trace *trace = choice->trace;
	char buf[LIST_SIZE];

	if (trace->block_size == TRACE_SECTOR && !mostly(profile, profile->sectors)) {
		choice->columns->size_unit = TRACE_SECTOR;
		trace_note(trace, "assuming that the sizes in column %s count sectors; for bytes, give --size-unit 1",
			   label(choice, column, buf));
	} else {
		trace_note(trace, "assuming that the sizes in column %s count bytes; for blocks, give --size-unit %" PRIu64,
			   label(choice, column, buf), trace->block_size);
	}
}

/* Bytes at an address are the pages that they cover.  A block or an object is one page. */
static void choose_size(struct choice *choice)
{
	const struct layout *layout = choice->evidence->layout;
	struct columns *columns = choice->columns;
	struct trace *trace = choice->trace;
	unsigned int page_flags = choice->meanings[columns->page].flags;
	int column = choose(choice, ROLE_SIZE);
	struct meaning meaning;
	char buf[LIST_SIZE];

	columns->size = column;
	if (column == NO_COLUMN)
		return;
	meaning = choice->meanings[column];
	columns->size_radix = layout && (layout->flags & LAYOUT_DINERO) ? 16 :
			      meaning.radix ? meaning.radix : 10;
	columns->size_unit = trace->options.size_unit ? trace->options.size_unit :
			     meaning.unit ? meaning.unit : !(meaning.flags & NAME_COUNT);
	if (trace->block_size > 1 && columns->size_unit == 1 && !trace->options.size_unit &&
	    !meaning.unit && !layout)
		settle_size_unit(choice, column);

	if (trace->options.size_column) {
		columns->objects = trace->keyed || (page_flags & NAME_KEY);
		trace->keyed = false;
		return;
	}
	if ((layout && (layout->flags & LAYOUT_RUNS) && !trace->keyed) ||
	    (trace->page_size && (columns->size_unit || trace->block_size > 1)))
		return;

	trace_note(trace, "each row is one reference, whatever its size in column %s; for the pages that it covers, give --size-column %d%s",
		   label(choice, column, buf), column + 1,
		   (page_flags & (NAME_SHARED | NAME_KEY | NAME_BYTES)) == NAME_SHARED ?
		   ", or --block-size 512 if the numbers are sectors" : "");
	choice->roles[column] = ROLE_OTHER;
	columns->size = NO_COLUMN;
}

/* An offset may be into an object.  A "file" beside an address is more likely a source file. */
static int choose_devices(struct choice *choice)
{
	unsigned int flags = choice->meanings[choice->columns->page].flags;
	bool offsets = (flags & NAME_BYTES) && (flags & NAME_SHARED);
	bool stored = offsets || !(flags & (NAME_BYTES | NAME_KEY));
	struct columns *columns = choice->columns;

	for (int i = 0; i < choice->width; i++) {
		struct meaning meaning = choice->meanings[i];

		if (!choice->roles[i] && !choice->trace->options.device_column &&
		    (meaning.role == ROLE_DEVICE ? stored || !(meaning.flags & NAME_WEAK) :
		     offsets && (meaning.flags & (NAME_KEY | NAME_WEAK)) == NAME_KEY))
			choice->roles[i] = ROLE_DEVICE;
		if (choice->roles[i] != ROLE_DEVICE && !(columns->objects && i == columns->page))
			continue;
		if (columns->nr_devices == MAX_DEVICES)
			return trace_fail("%s: more than %d columns name the device; give --device-column",
					  choice->trace->name, MAX_DEVICES);
		columns->devices[columns->nr_devices++] = i;
	}
	return 0;
}

static void choose_process(struct choice *choice)
{
	struct columns *columns = choice->columns;
	const struct profile *profile;
	size_t names;

	columns->process = choose(choice, ROLE_PROCESS);
	if (columns->process == NO_COLUMN)
		return;
	profile = profile_of(choice, columns->process);
	names = profile->names + profile->numbers.hex_only - profile->processes;
	columns->named_processes = names * 2 > profile->filled;
	columns->private = !(choice->meanings[columns->page].flags & NAME_SHARED);
	if (!columns->private && !columns->nr_devices && profile->varies)
		trace_note(choice->trace, "assuming that the processes share their pages; if not, give --device-column %d",
			   columns->process + 1);
}

static const char *role_text(const struct choice *choice, int column)
{
	static const char *const texts[] = {
		[ROLE_UNKNOWN] = "unused", [ROLE_OTHER] = "unused", [ROLE_PAGE] = "page",
		[ROLE_OPERATION] = "operation", [ROLE_SIZE] = "size", [ROLE_PROCESS] = "process",
		[ROLE_DEVICE] = "device",
	};

	if (column == choice->columns->page && choice->trace->block_size == 1)
		return "address";
	return texts[choice->roles[column]];
}

/* Whether the user should hear that @column is not used. */
static bool might_matter(const struct choice *choice, int column)
{
	const struct profile *profile = profile_of(choice, column);
	struct meaning meaning = choice->meanings[column];

	if (choice->roles[column] || meaning.role == ROLE_OTHER || !profile->filled)
		return false;
	if (column < choice->names.count && span_consists_of(choice->names.field[column], "#"))
		return profile->steps + 1 < profile->filled;	/* unless it counts the rows */
	if (meaning.role == ROLE_PAGE)
		return meaning.rank <= choice->meanings[choice->columns->page].rank &&
		       !choice->trace->options.column;
	return meaning.role != ROLE_PROCESS || !choice->evidence->layout;
}

static bool is_called(const struct choice *choice, int column, const char *names)
{
	struct row list;

	row_split(&list, span_of(names), ',');
	for (int i = 0; i < list.count; i++)
		if (same_name(choice->names.field[column], list.field[i]))
			return true;
	return false;
}

/* A header's other columns change the counts too, which a user who wants only pages should hear. */
static void report_effect(const struct choice *choice, int column)
{
	static const struct {
		const char *effect, *option, *obvious_names;
	} effects[] = {
		[ROLE_OPERATION] = { "tells writes from reads", "op", "op,operation,rw,access,type" },
		[ROLE_SIZE] = { "lets a row cover several pages", "size", "" },
		[ROLE_PROCESS] = { "tells processes apart", "process", "pid,process" },
		[ROLE_DEVICE] = { "gives each device or file its own pages", "device", "" },
	};
	enum role role = choice->roles[column];
	char buf[LIST_SIZE];

	if (role > ROLE_PAGE && !role_option(&choice->trace->options, role) &&
	    !is_called(choice, column, effects[role].obvious_names))
		trace_note(choice->trace, "column %s %s; to do without, give --%s-column none",
			   label(choice, column, buf), effects[role].effect, effects[role].option);
}

static void report(struct choice *choice)
{
	const struct layout *layout = choice->evidence->layout;
	char unused[LIST_SIZE] = "", buf[LIST_SIZE];
	struct columns *columns = choice->columns;
	struct trace *trace = choice->trace;

	for (int i = 0; i < choice->width; i++) {
		label(choice, i, buf);
		trace_append(columns->summary, sizeof(columns->summary), "%s%s %s", i ? ", " : "", buf,
			     role_text(choice, i));
		if (might_matter(choice, i))
			trace_append(unused, sizeof(unused), "%s%s", *unused ? ", " : "", buf);
		if (choice->roles[i] > ROLE_OTHER)
			columns->needed = i + 1;
		if (!layout && i < choice->names.count)
			report_effect(choice, i);
	}

	if (layout && !trace->options.format)
		trace_note(trace, "assuming the %s format: %s%s (see --format, --radix, --unit)",
			   layout->name, trace->radix == 16 ? "hexadecimal " : "", layout->header);
	if (choice->guessed)
		trace_note(trace, "assuming the columns %s (see --column, %s)", columns->summary,
			   OTHER_OPTIONS);
	else if (*unused)
		trace_note(trace, "not using column %s (see %s)", unused, OTHER_OPTIONS);
}

static void read_names(struct choice *choice)
{
	const struct evidence *evidence = choice->evidence;

	choice->width = evidence->shape.width;
	if (evidence->layout && !evidence->shape.named) {
		row_split(&choice->names, span_of(evidence->layout->header), ',');
		choice->width = choice->names.count;
	} else if (evidence->shape.named || evidence->shape.sure) {
		choice->names = evidence->shape.header;
	}
	for (int i = 0; i < choice->names.count; i++)
		choice->meanings[i] = name_meaning(choice->names.field[i]);
}

int columns_choose(struct columns *columns, struct trace *trace, const struct evidence *evidence)
{
	struct choice choice = { trace, evidence, columns };

	read_names(&choice);
	if (obey(&choice, "--column", ROLE_PAGE) || obey(&choice, "--op-column", ROLE_OPERATION) ||
	    obey(&choice, "--size-column", ROLE_SIZE) ||
	    obey(&choice, "--process-column", ROLE_PROCESS) ||
	    obey(&choice, "--device-column", ROLE_DEVICE))
		return -1;
	if (!choice.names.count)
		read_words(&choice);
	columns->page = choose(&choice, ROLE_PAGE);
	if (columns->page == NO_COLUMN)
		return find_reading(&choice);
	choice.guessed |= *trace->reading ? choice.width > 1 :
			  !trace->options.column && (choice.meanings[columns->page].flags & NAME_WEAK);

	settle_numbers(&choice);
	if (choose_operation(&choice))
		return -1;
	choose_size(&choice);
	if (choose_devices(&choice))
		return -1;
	choose_process(&choice);
	report(&choice);
	return 0;
}
