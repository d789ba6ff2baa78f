/* SPDX-License-Identifier: GPL-2.0 */
/* The words of a typed reference string, taken one at a time and out of context. */
#ifndef TRACE_TYPED_H
#define TRACE_TYPED_H

#include "span.h"

#define TYPED_WORD_MAX	80

/* "2:7w" and "7w@2" both have the process "2", the page "7" and the kind TRACE_WRITE. */
struct typed_ref {
	struct span page;
	struct span process;	/* NULL if none is named */
	bool private;
	int kind;		/* -1 if none is named */
};

/* Brackets and quotes too, so that a list pasted from a program can be read. */
static inline bool typed_is_separator(char c)
{
	return is_separator(c) || c == '(' || c == ')' || c == '[' || c == ']' || c == '{' ||
	       c == '}' || c == '\'';
}

/* Take the next word off @text; it is empty at the end.  A comment is a word, up to its mark. */
struct span typed_next_word(struct span *text);
bool typed_is_tick(struct span word);
void typed_split(struct span word, struct typed_ref *ref);

/* "P2:" stands before pages of process 2. */
bool typed_is_process(struct span word, uint64_t *pid);

/* Whether a typed string could have @word. */
bool typed_is_event(struct span word);

/* A letter and up to three digits. */
bool typed_lettered_page(struct span word, uint64_t *page);

#endif /* TRACE_TYPED_H */
