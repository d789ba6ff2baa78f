// SPDX-License-Identifier: GPL-2.0
/* The words by which traces tell a read from a write. */
#include "reader.h"

static const struct {
	const char *words;
	enum trace_kind kind;
} operations[] = {
	{ "read,get,load", TRACE_READ },
	{ "write,set,store", TRACE_WRITE },
	{ "rd,ld,ifetch,fetch,instr,exec,execute,readi,readd,readreq,p_mem_rd,p_fetch", TRACE_READ },
	{ "wr,st,modify,rw,rmw,writereq,p_mem_wr", TRACE_WRITE },
	{ "gets,head,lookup,scan,select,pread", TRACE_READ },
	{ "put,add,replace,cas,append,prepend,incr,decr,insert,update,post,pwrite", TRACE_WRITE },
	{ "ra,rm,rs,rsm,ram", TRACE_READ },	/* as blktrace has them */
	{ "ws,wm,wsm,wfs,fws", TRACE_WRITE },
	{ "delete,del,trim,discard,free", TRACE_DISCARD },
};

/* The few that a typed string may have, where most letters are pages. */
int trace_parse_access(struct span word)
{
	if (span_length(word) == 1) {
		if (lower_letter(*word.pos) == 'r')
			return TRACE_READ;
		return lower_letter(*word.pos) == 'w' ? TRACE_WRITE : -1;
	}
	if (span_is(word, "read") || span_is(word, "load"))
		return TRACE_READ;
	if (span_is(word, "write") || span_is(word, "store"))
		return TRACE_WRITE;
	return -1;
}

int trace_parse_operation(struct span word)
{
	if (!span_length(word) || !is_letter(*word.pos))
		return -1;
	if (span_length(word) > 1) {
		for (size_t i = 0; i < ARRAY_LENGTH(operations); i++)
			if (span_is_among(word, operations[i].words))
				return operations[i].kind;
		return -1;
	}

	switch (lower_letter(*word.pos)) {
	case 'r':
	case 'l':
	case 'i':
		return TRACE_READ;
	case 'w':
	case 's':
	case 'm':
		return TRACE_WRITE;
	}
	return -1;
}

int trace_parse_scsi(struct span word)
{
	uint64_t code;

	return span_number(word, 16, &code) ? trace_scsi_kind(code) : -1;
}

/* READ and WRITE (6), (10), (12) and (16). */
int trace_scsi_kind(uint64_t code)
{
	switch (code) {
	case 0x08: case 0x28: case 0xa8: case 0x88:
		return TRACE_READ;
	case 0x0a: case 0x2a: case 0xaa: case 0x8a:
		return TRACE_WRITE;
	}
	return -1;
}
