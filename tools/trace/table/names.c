// SPDX-License-Identifier: GPL-2.0
#include "names.h"
#include "trace/reader.h"

#define NAME_MAX_LENGTH	64

/* In order of preference. */
static const struct known_name {
	const char *names;
	enum role role;
	unsigned int flags;
	unsigned int unit;
} known_names[] = {
	{ "page,vpn,vpage,pg,pageref,pagereference", ROLE_PAGE },
	{ "address,addr,vaddr,va,vaddress,ea", ROLE_PAGE, NAME_BYTES },
	{ "lbn,lba,block,blk,blkno,sector,lpn", ROLE_PAGE, NAME_SHARED },
	{ "offset,off", ROLE_PAGE, NAME_BYTES | NAME_SHARED },
	{ "physicaladdress,physaddr,paddr,pa", ROLE_PAGE, NAME_BYTES | NAME_SHARED },
	{ "pfn,ppn,physicalpage", ROLE_PAGE, NAME_SHARED },
	{ "obj,object,key,oid", ROLE_PAGE, NAME_KEY | NAME_SHARED },
	{ "url,uri,item,hash", ROLE_PAGE, NAME_KEY | NAME_SHARED | NAME_WEAK },
	{ "reference,ref,pages", ROLE_PAGE, NAME_WEAK },
	{ "id", ROLE_PAGE, NAME_KEY | NAME_SHARED | NAME_WEAK },

	{ "op,operation,rw,access,opcode,optype,operationtype,iotype,accesstype,readwrite", ROLE_OPERATION },
	{ "rorw,readorwrite,rwflag,rwbs,loadstore", ROLE_OPERATION },
	{ "write,iswrite,dirty,isdirty,modified,modify,store,isstore,w,m,mbit,wr", ROLE_OPERATION,
	  NAME_IS_WRITE | NAME_WEAK },
	{ "read,isread,isload", ROLE_OPERATION, NAME_IS_READ | NAME_WEAK },
	{ "type,mode,kind,action,cmd,command,method,event,dir,direction,flag,flags,io,ls,label",
	  ROLE_OPERATION, NAME_WEAK },

	{ "size,length,len,sz", ROLE_SIZE },
	{ "bytes,nbytes,numbytes", ROLE_SIZE, 0, 1 },
	{ "sectors,nsectors,nrsectors,numsectors,sectorcount,nrsector", ROLE_SIZE, 0, TRACE_SECTOR },
	{ "count,npages,nrpages,numpages,pagecount,blocks,nblocks,numblocks,blockcount", ROLE_SIZE,
	  NAME_COUNT },

	{ "pid,tgid", ROLE_PROCESS },
	{ "process,proc,asid", ROLE_PROCESS },
	{ "task,job,program,app,application,comm", ROLE_PROCESS, NAME_WEAK },

	{ "device,dev,disk,lun,volume,vol,asu,drive,major,minor,namespace", ROLE_DEVICE },
	{ "host,file,inode,ino,path,table,relation,segment,seg", ROLE_DEVICE, NAME_WEAK },

	{ "time,timestamp,ts,t,date,step,seq,sequence,index,idx,i,n,no,nr,num,row,order,clock", ROLE_OTHER },
	{ "cycle,cycles,tick,response,latency,duration,version,ip,pc,weight,cpu,core", ROLE_OTHER },
	{ "note,notes,comment,symbol,ttl,hit,fault,pagefault,frame,pageoffset", ROLE_OTHER },
};

/* What may stand before and after a known name, and leaves its meaning alone. */
static const char *const prefixes[] = {
	"virtual", "virt", "logical", "memory", "mem", "data", "io", "request", "req", "access",
	"start", "first", "target", "byte", "object", "obj", "value", "transfer", "hex", "fault",
	"disk", "file", "cache",
};

static const struct suffix {
	const char *text;
	unsigned int unit;
	unsigned int radix;
} suffixes[] = {
	{ "number" }, { "num" }, { "no" }, { "nr" }, { "id" }, { "index" }, { "idx" }, { "name" },
	{ "referenced" }, { "accessed" }, { "requested" }, { "bit" }, { "in" },
	{ "kbytes", 1 << 10 }, { "bytes", 1 }, { "kib", 1 << 10 }, { "kb", 1 << 10 },
	{ "mib", 1 << 20 }, { "mb", 1 << 20 }, { "b", 1 }, { "sectors", TRACE_SECTOR },
	{ "hex", 0, 16 }, { "decimal", 0, 10 }, { "dec", 0, 10 },
};

static const char *const time_suffixes[] = { "time", "timestamp", "latency" };

/* The letters and digits of @name, and any bytes beyond ASCII. */
static struct span squash(struct span name, char buf[NAME_MAX_LENGTH])
{
	size_t used = 0;

	for (; name.pos < name.end && used < NAME_MAX_LENGTH; name.pos++)
		if (is_letter(*name.pos))
			buf[used++] = lower_letter(*name.pos);
		else if (is_digit(*name.pos) || ((uint8_t)*name.pos > 0x7f && !is_blank(*name.pos)))
			buf[used++] = *name.pos;
	return (struct span){ buf, buf + used };
}

bool same_name(struct span a, struct span b)
{
	char a_buf[NAME_MAX_LENGTH], b_buf[NAME_MAX_LENGTH];

	a = squash(a, a_buf);
	return span_length(a) && span_equals(a, squash(b, b_buf));
}

/* One letter is too little to be left: "tid" is not the ID of a time. */
static bool ends_with(struct span name, const char *text)
{
	return span_length(name) > strlen(text) + 1 &&
	       !memcmp(name.end - strlen(text), text, strlen(text));
}

/* Take one suffix, or else one prefix, off @name. */
static bool shorten(struct span *name, struct meaning *meaning)
{
	for (const struct suffix *s = suffixes; s < suffixes + ARRAY_LENGTH(suffixes); s++) {
		if (ends_with(*name, s->text)) {
			name->end -= strlen(s->text);
			meaning->unit = s->unit ? s->unit : meaning->unit;
			meaning->radix = s->radix ? s->radix : meaning->radix;
			return true;
		}
	}
	for (size_t i = 0; i < ARRAY_LENGTH(prefixes); i++) {
		if (span_starts_with(*name, prefixes[i])) {
			name->pos += strlen(prefixes[i]);
			return true;
		}
	}
	return false;
}

struct meaning name_meaning(struct span name)
{
	struct meaning meaning = {};
	char buf[NAME_MAX_LENGTH];

	name = squash(name, buf);
	if (!span_length(name))
		return meaning;
	do {
		for (size_t i = 0; i < ARRAY_LENGTH(known_names); i++) {
			const struct known_name *known = &known_names[i];

			if (span_is_among(name, known->names))
				return (struct meaning){ known->role, known->flags, i + 1,
							 meaning.radix,
							 known->unit ? known->unit : meaning.unit };
		}
		for (size_t i = 0; i < ARRAY_LENGTH(time_suffixes); i++)
			if (ends_with(name, time_suffixes[i]))
				return (struct meaning){ ROLE_OTHER };
	} while (shorten(&name, &meaning));
	return (struct meaning){ span_starts_with(name, "time") ? ROLE_OTHER : ROLE_UNKNOWN };
}

const char *role_option(const struct trace_options *options, enum role role)
{
	const char *const values[] = {
		[ROLE_PAGE] = options->column,
		[ROLE_OPERATION] = options->op_column,
		[ROLE_SIZE] = options->size_column,
		[ROLE_PROCESS] = options->process_column,
		[ROLE_DEVICE] = options->device_column,
	};

	return values[role];
}
