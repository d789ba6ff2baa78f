// SPDX-License-Identifier: GPL-2.0
/*
 * A member's faults are heard of inside a perf event, where perf takes a second event
 * for recursion and drops it.  ftrace would see the tracepoint there, but bpftrace and
 * perf would not.  So it fires from an interrupt, which the faulting thread takes at once.
 */
#include <linux/hash.h>
#include <linux/irq_work.h>
#include <trace/events/pagelab.h>

#include "govern/tracer.h"
#include "govern/walk.h"

/* Threads that share a slot lose a latency now and then. */
struct beginning {
	const struct task_struct *task;
	u64 time;
	bool was_empty;
};

/* The tracepoint's arguments. */
struct report {
	struct irq_work work;
	const char *arena;
	u64 index;
	u64 latency_ns;
	u32 space;
	enum access_kind kind;
	bool written;
};

/**
 * struct tracer - this part of a governing arena
 * @spaces: its members
 * @beginnings: by a hash of the thread
 * @reports: one for each CPU
 */
struct tracer {
	struct spaces *spaces;
	struct beginning beginnings[64];
	struct report reports[];
};

static void fire(struct irq_work *work)
{
	const struct report *report = container_of(work, struct report, work);

	trace_pagelab_fault(report->arena, report->space, report->index, report->kind,
			    report->written, report->latency_ns);
}

static struct beginning *my_beginning(struct tracer *tracer)
{
	return &tracer->beginnings[hash_ptr(current, ilog2(ARRAY_SIZE(tracer->beginnings)))];
}

void tracer_fault_began(struct tracer *tracer, unsigned long addr)
{
	*my_beginning(tracer) = (struct beginning){
		current, local_clock(), pte_none(walk_peek(addr)),
	};
}

/* Context: preemption is off. */
void tracer_fault_ended(struct tracer *tracer, unsigned long addr, bool major)
{
	struct report *report = &tracer->reports[smp_processor_id()];
	struct beginning began = *my_beginning(tracer);
	pte_t pte = walk_peek(addr);
	struct space *space;

	/* Only if a whole fault has gone by without the interrupt. */
	if (irq_work_is_busy(&report->work))
		return;
	if (began.task != current)
		began = (struct beginning){ .time = local_clock() };
	report->latency_ns = local_clock() - began.time;
	report->arena = tracer->spaces->arena->name;
	report->index = addr >> PAGE_SHIFT;
	report->written = pte_present(pte) && pte_dirty(pte);

	if (major)
		report->kind = ACCESS_PAGE_IN;
	else if (began.was_empty && pte_present(pte) && pfn_valid(pte_pfn(pte)) &&
		 PageAnon(pte_page(pte)))
		report->kind = ACCESS_ZERO_FILL;
	else
		report->kind = ACCESS_MINOR;

	rcu_read_lock();
	space = space_find(tracer->spaces, current->mm);
	report->space = space ? space->nr : 0;
	rcu_read_unlock();
	irq_work_queue(&report->work);
}

struct tracer *tracer_create(struct spaces *spaces)
{
	struct tracer *tracer = kvzalloc(struct_size(tracer, reports, nr_cpu_ids), GFP_KERNEL);
	int cpu;

	if (!tracer)
		return NULL;
	tracer->spaces = spaces;
	for_each_possible_cpu(cpu)
		tracer->reports[cpu].work = IRQ_WORK_INIT_HARD(fire);
	return tracer;
}

/* No fault handler may be running. */
void tracer_destroy(struct tracer *tracer)
{
	int cpu;

	for_each_possible_cpu(cpu)
		irq_work_sync(&tracer->reports[cpu].work);
	kvfree(tracer);
}
