// SPDX-License-Identifier: GPL-2.0
#include <sched.h>

#include "scenario.h"

/*
 * With much less, whichever process has its pages in goes round so fast that it
 * keeps them, and finishes before the others get going.
 */
#define THINK_US	400

/* For processes that take turns: waking another CPU is slow in a guest. */
static void stay_on_this_cpu(void)
{
	run_on(sched_getcpu());
}

void crowd_mount(struct crowd *crowd, long frames, const char *options)
{
	lab_mount(&crowd->lab, "frames=%ld,%s", frames, options);
	crowd->by_hand = !lab_get(&crowd->lab, "tick_ms");
	crowd->nr = 0;
	if (crowd->by_hand)
		stay_on_this_cpu();
}

struct worker *crowd_add(struct crowd *crowd, struct worker worker)
{
	static const char *const files[CROWD_MAX] = { "a", "b", "c", "d" };

	must(crowd->nr < CROWD_MAX);
	worker.file = worker.file ?: files[crowd->nr];
	worker_start(&worker, &crowd->lab);
	crowd->workers[crowd->nr] = worker;
	return &crowd->workers[crowd->nr++];
}

#define for_each_worker(worker, crowd) \
	for (struct worker *worker = (crowd)->workers; worker < (crowd)->workers + (crowd)->nr; worker++)

void crowd_rounds(struct crowd *crowd, int rounds)
{
	while (rounds--) {
		for_each_worker(worker, crowd)
			if (!worker_held(worker))
				worker_run(worker, worker->pages);
		lab_tick(&crowd->lab);
	}
}

long crowd_counter(const struct crowd *crowd, const char *name)
{
	return text_value(lab_read(&crowd->lab, "counters"), name);
}

void crowd_end(struct crowd *crowd)
{
	for_each_worker(worker, crowd)
		if (worker->pid)
			worker_stop(worker);
	lab_unmount(&crowd->lab);
}

static struct pair end_pair(struct crowd *crowd)
{
	struct pair pair = { worker_status(&crowd->workers[0]), worker_status(&crowd->workers[1]) };

	crowd_end(crowd);
	return pair;
}

struct pair beside_a_hog(long frames, const char *options)
{
	struct worker *small, *hog;
	struct crowd crowd;

	crowd_mount(&crowd, frames, options);
	small = crowd_add(&crowd, (struct worker){ .pages = frames / 4 });
	hog = crowd_add(&crowd, (struct worker){ .pages = 4 * frames });
	for (int round = 0; round < 32; round++) {
		worker_run(small, small->pages / 4);
		worker_run(hog, frames / 2);
		if (crowd.by_hand)
			lab_tick(&crowd.lab);
	}
	return end_pair(&crowd);
}

struct pair unequal_needs(long frames, const char *options, long quota)
{
	struct worker *large;
	struct crowd crowd;

	crowd_mount(&crowd, frames, options);
	crowd_add(&crowd, (struct worker){ .pages = frames / 8 });
	large = crowd_add(&crowd, (struct worker){ .pages = frames * 3 / 4 });
	if (quota)
		lab_set(&crowd.lab, "quota", "%d:%ld", large->pid, quota);
	crowd_rounds(&crowd, 60);
	return end_pair(&crowd);
}

struct overload overload(long frames, const char *options, long passes)
{
	struct overload result;
	struct crowd crowd;
	long start;

	crowd_mount(&crowd, frames, options);
	while (crowd.nr < 4)
		crowd_add(&crowd, (struct worker){ .pages = frames / 2, .think_us = THINK_US });
	start = now_ms();
	for_each_worker(worker, &crowd)
		worker_send(worker, passes * worker->pages);
	for_each_worker(worker, &crowd)
		worker_wait(worker);
	result = (struct overload){
		.ms = now_ms() - start,
		.page_ins = crowd_counter(&crowd, "page_ins"),
		.holds = crowd_counter(&crowd, "holds"),
		.thrashing_ticks = crowd_counter(&crowd, "thrashing_ticks"),
	};
	crowd_end(&crowd);
	return result;
}

/* The totals once there have been @count resumes, and the last has got going. */
static struct resumes after_resumes(struct crowd *crowd, long count)
{
	long deadline = now_ms() + PATIENCE_MS;

	while (crowd_counter(crowd, "resumes") < count) {
		must(now_ms() < deadline);
		if (crowd->by_hand)
			crowd_rounds(crowd, 4);
		else
			usleep(10000);
	}
	if (crowd->by_hand)
		crowd_rounds(crowd, 1);
	else
		usleep(lab_get(&crowd->lab, "turn") * 1000 / 2);
	return (struct resumes){
		.count = crowd_counter(crowd, "resumes"),
		.faults = crowd_counter(crowd, "faults"),
		.prepaged = crowd_counter(crowd, "prepaged"),
		.wasted = crowd_counter(crowd, "prefetch_wasted"),
	};
}

struct resumes taking_turns(long frames, const char *options, long count)
{
	struct resumes before, after;
	struct crowd crowd;

	crowd_mount(&crowd, frames, format("load_control=1,%s", options));
	while (crowd.nr < 2)
		crowd_add(&crowd, (struct worker){ .pages = frames * 3 / 4, .think_us = 1 });
	for_each_worker(worker, &crowd)
		if (!crowd.by_hand)
			worker_send(worker, FOR_EVER);

	/* The first to be held was thrashing, and had only part of its working set. */
	before = after_resumes(&crowd, 2);
	after = after_resumes(&crowd, before.count + count);
	crowd_end(&crowd);
	return (struct resumes){ after.count - before.count, after.faults - before.faults,
				 after.prepaged - before.prepaged, after.wasted - before.wasted };
}
