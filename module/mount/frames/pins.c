// SPDX-License-Identifier: GPL-2.0
/*
 * References to a frame that are not the arena's own.
 *
 * Around mlock() and munlock() the kernel puts pages in a per-CPU batch, whose
 * reference looks like a pin.  It lasts until that CPU happens to empty the
 * batch, so whoever finds a pin has all batches emptied.
 */
#include "mount/frames/frames.h"

#define DRAIN_PERIOD	(HZ / 10)

static DEFINE_PER_CPU(struct work_struct, drain_work);
static unsigned long last_drain;

static void drain(struct work_struct *unused)
{
	drain_local_page_batches();
}

/* Does not wait: a real-time task may have one of the CPUs. */
static void request_drain(void)
{
	int cpu;

	if (jiffies - READ_ONCE(last_drain) < DRAIN_PERIOD)
		return;
	WRITE_ONCE(last_drain, jiffies);
	for_each_online_cpu(cpu)
		schedule_work_on(cpu, per_cpu_ptr(&drain_work, cpu));
}

/* Has it references besides the frame's own and the PTEs'? */
bool pins_found(struct arena *arena, struct frame *frame)
{
	struct page *page;

	for_each_base_page(page, arena, frame) {
		if (page_ref_count(page) > FRAME_REFS + base_page_mapcount(page)) {
			request_drain();
			return true;
		}
	}
	return false;
}

void __init pins_module_init(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		INIT_WORK(per_cpu_ptr(&drain_work, cpu), drain);
}

void pins_module_exit(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		cancel_work_sync(per_cpu_ptr(&drain_work, cpu));
}
