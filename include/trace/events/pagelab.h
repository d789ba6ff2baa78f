/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM pagelab

#if !defined(_TRACE_PAGELAB_H) || defined(TRACE_HEADER_MULTI_READ)
#define _TRACE_PAGELAB_H

#include <linux/tracepoint.h>

/* The fields have C's own types, so that bpftrace can read them on a kernel without BTF. */

TRACE_EVENT(pagelab_fault,
	TP_PROTO(const char *arena, u64 ino, u64 index, u32 kind, bool write, u64 latency_ns),
	TP_ARGS(arena, ino, index, kind, write, latency_ns),
	TP_STRUCT__entry(
		__array(char, arena, 64)
		__field(unsigned long long, ino)
		__field(unsigned long long, index)
		__field(unsigned long long, latency_ns)
		__field(unsigned int, kind)
		__field(unsigned int, write)
	),
	TP_fast_assign(
		strscpy_pad(__entry->arena, arena, sizeof(__entry->arena));
		__entry->ino = ino;
		__entry->index = index;
		__entry->latency_ns = latency_ns;
		__entry->kind = kind;
		__entry->write = write;
	),
	TP_printk("arena=%s ino=%llu index=%llu kind=%u write=%u latency_ns=%llu",
		  __entry->arena, __entry->ino, __entry->index, __entry->kind,
		  __entry->write, __entry->latency_ns)
);

TRACE_EVENT(pagelab_evict,
	TP_PROTO(const char *arena, const char *policy, u64 ino, u64 index, u32 frame,
		 bool dirty, u32 resident_ms),
	TP_ARGS(arena, policy, ino, index, frame, dirty, resident_ms),
	TP_STRUCT__entry(
		__array(char, arena, 64)
		__array(char, policy, 32)
		__field(unsigned long long, ino)
		__field(unsigned long long, index)
		__field(unsigned int, frame)
		__field(unsigned int, dirty)
		__field(unsigned int, resident_ms)
	),
	TP_fast_assign(
		strscpy_pad(__entry->arena, arena, sizeof(__entry->arena));
		strscpy_pad(__entry->policy, policy, sizeof(__entry->policy));
		__entry->ino = ino;
		__entry->index = index;
		__entry->frame = frame;
		__entry->dirty = dirty;
		__entry->resident_ms = resident_ms;
	),
	TP_printk("arena=%s policy=%s ino=%llu index=%llu frame=%u dirty=%u resident_ms=%u",
		  __entry->arena, __entry->policy, __entry->ino, __entry->index,
		  __entry->frame, __entry->dirty, __entry->resident_ms)
);

TRACE_EVENT(pagelab_writeback,
	TP_PROTO(const char *arena, u32 slot, u32 pages, int error),
	TP_ARGS(arena, slot, pages, error),
	TP_STRUCT__entry(
		__array(char, arena, 64)
		__field(unsigned int, slot)
		__field(unsigned int, pages)
		__field(int, error)
	),
	TP_fast_assign(
		strscpy_pad(__entry->arena, arena, sizeof(__entry->arena));
		__entry->slot = slot;
		__entry->pages = pages;
		__entry->error = error;
	),
	TP_printk("arena=%s slot=%u pages=%u error=%d",
		  __entry->arena, __entry->slot, __entry->pages, __entry->error)
);

TRACE_EVENT(pagelab_tick,
	TP_PROTO(const char *arena, u64 tick, u64 scanned, u32 referenced, u64 duration_ns),
	TP_ARGS(arena, tick, scanned, referenced, duration_ns),
	TP_STRUCT__entry(
		__array(char, arena, 64)
		__field(unsigned long long, tick)
		__field(unsigned long long, scanned)
		__field(unsigned long long, duration_ns)
		__field(unsigned int, referenced)
	),
	TP_fast_assign(
		strscpy_pad(__entry->arena, arena, sizeof(__entry->arena));
		__entry->tick = tick;
		__entry->scanned = scanned;
		__entry->duration_ns = duration_ns;
		__entry->referenced = referenced;
	),
	TP_printk("arena=%s tick=%llu scanned=%llu referenced=%u duration_ns=%llu",
		  __entry->arena, __entry->tick, __entry->scanned, __entry->referenced,
		  __entry->duration_ns)
);

TRACE_EVENT(pagelab_daemon,
	TP_PROTO(const char *arena, u32 freed, u32 free, u64 duration_ns),
	TP_ARGS(arena, freed, free, duration_ns),
	TP_STRUCT__entry(
		__array(char, arena, 64)
		__field(unsigned int, freed)
		__field(unsigned int, free)
		__field(unsigned long long, duration_ns)
	),
	TP_fast_assign(
		strscpy_pad(__entry->arena, arena, sizeof(__entry->arena));
		__entry->freed = freed;
		__entry->free = free;
		__entry->duration_ns = duration_ns;
	),
	TP_printk("arena=%s freed=%u free=%u duration_ns=%llu",
		  __entry->arena, __entry->freed, __entry->free, __entry->duration_ns)
);

TRACE_EVENT(pagelab_switch,
	TP_PROTO(const char *arena, const char *from, const char *to),
	TP_ARGS(arena, from, to),
	TP_STRUCT__entry(
		__array(char, arena, 64)
		__array(char, from, 32)
		__array(char, to, 32)
	),
	TP_fast_assign(
		strscpy_pad(__entry->arena, arena, sizeof(__entry->arena));
		strscpy_pad(__entry->from, from, sizeof(__entry->from));
		strscpy_pad(__entry->to, to, sizeof(__entry->to));
	),
	TP_printk("arena=%s from=%s to=%s", __entry->arena, __entry->from, __entry->to)
);

TRACE_EVENT(pagelab_quota,
	TP_PROTO(const char *arena, pid_t pid, u32 quota, u32 fault_rate),
	TP_ARGS(arena, pid, quota, fault_rate),
	TP_STRUCT__entry(
		__array(char, arena, 64)
		__field(int, member)
		__field(unsigned int, quota)
		__field(unsigned int, fault_rate)
	),
	TP_fast_assign(
		strscpy_pad(__entry->arena, arena, sizeof(__entry->arena));
		__entry->member = pid;
		__entry->quota = quota;
		__entry->fault_rate = fault_rate;
	),
	TP_printk("arena=%s member=%d quota=%u fault_rate=%u",
		  __entry->arena, __entry->member, __entry->quota, __entry->fault_rate)
);

TRACE_EVENT(pagelab_load_control,
	TP_PROTO(const char *arena, const char *action, pid_t pid, u32 pages),
	TP_ARGS(arena, action, pid, pages),
	TP_STRUCT__entry(
		__array(char, arena, 64)
		__array(char, action, 16)
		__field(int, member)
		__field(unsigned int, pages)
	),
	TP_fast_assign(
		strscpy_pad(__entry->arena, arena, sizeof(__entry->arena));
		strscpy_pad(__entry->action, action, sizeof(__entry->action));
		__entry->member = pid;
		__entry->pages = pages;
	),
	TP_printk("arena=%s action=%s member=%d pages=%u",
		  __entry->arena, __entry->action, __entry->member, __entry->pages)
);

#endif /* _TRACE_PAGELAB_H */

#include <trace/define_trace.h>
