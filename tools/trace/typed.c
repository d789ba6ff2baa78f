// SPDX-License-Identifier: GPL-2.0
/* The words of a typed reference string. */
#include "reader.h"
#include "typed.h"

#define LETTERED_MAX	4

struct span typed_next_word(struct span *text)
{
	struct span word;

	while (text->pos < text->end && typed_is_separator(*text->pos))
		text->pos++;

	word.pos = text->pos;
	if (text->pos < text->end && (*text->pos == '|' || *text->pos == '#'))
		text->pos++;
	else
		while (text->pos < text->end && !typed_is_separator(*text->pos) &&
		       *text->pos != '|' && *text->pos != '#')
			text->pos++;
	word.end = text->pos;
	return word;
}

bool typed_is_tick(struct span word)
{
	return span_is(word, "|") || span_is(word, "tick");
}

static int access_letter(const char *letter)
{
	return *letter == '!' ? TRACE_DISCARD :
				trace_parse_access((struct span){ letter, letter + 1 });
}

static bool is_joiner(char c)
{
	return c == ':' || c == '-' || c == '/';
}

/* "7w", "7:w", "w7", "w:7" or "7!" */
static void take_kind(struct span *word, int *kind)
{
	if (*kind >= 0 || span_length(*word) < 2)
		return;

	*kind = access_letter(word->end - 1);
	if (*kind >= 0) {
		word->end -= span_length(*word) > 2 && is_joiner(word->end[-2]) ? 2 : 1;
	} else if (is_letter(*word->pos) && !is_letter(word->pos[1])) {
		*kind = access_letter(word->pos);
		if (*kind >= 0)
			word->pos += span_length(*word) > 2 && is_joiner(word->pos[1]) ? 2 : 1;
	}
}

void typed_split(struct span word, struct typed_ref *ref)
{
	const char *mark;

	*ref = (struct typed_ref){ .kind = -1 };
	if (span_length(word) > 1 && word.end[-1] == '.')
		word.end--;
	take_kind(&word, &ref->kind);

	mark = memchr(word.pos, '@', span_length(word));
	if (mark) {
		ref->process = (struct span){ mark + 1, word.end };
		word.end = mark;
	} else {
		mark = memchr(word.pos, ':', span_length(word));
		if (mark) {
			ref->process = (struct span){ word.pos, mark };
			ref->private = true;
			word.pos = mark + 1;
		}
	}
	if (span_length(ref->process) > 1 && lower_letter(*ref->process.pos) == 'p')
		ref->process.pos++;

	take_kind(&word, &ref->kind);
	ref->page = word;
}

bool typed_lettered_page(struct span word, uint64_t *page)
{
	uint64_t number;

	if (!span_length(word) || span_length(word) > LETTERED_MAX || !is_letter(*word.pos))
		return false;
	*page = lower_letter(*word.pos++) - 'a';
	if (!span_length(word))
		return true;
	if (span_has_0x(word) || !span_number(word, 10, &number))
		return false;
	*page |= (number + 1) << TRACE_LETTER_BITS;
	return true;
}

bool typed_is_process(struct span word, uint64_t *pid)
{
	return span_length(word) > 2 && word.end[-1] == ':' && lower_letter(*word.pos) == 'p' &&
	       span_number((struct span){ word.pos + 1, word.end - 1 }, 10, pid);
}

bool typed_is_event(struct span word)
{
	struct typed_ref ref;
	uint64_t value;

	typed_split(word, &ref);
	return typed_is_tick(word) || trace_parse_access(word) >= 0 || span_is(word, "*") ||
	       span_is(word, "->") || typed_lettered_page(ref.page, &value) ||
	       span_number(ref.page, 16, &value) || typed_is_process(word, &value);
}
