// SPDX-License-Identifier: GPL-2.0
/* Allocation failures in a governing arena.  The test is its agent. */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/swap.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <uapi/pagelab_govern.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"
#include "inject.h"

#define FOLDER	LAB_DEBUGFS "/short"
#define PAGES	600L

/* At its own pace the member would leave the agent time for nothing but its faults. */
#define ROUNDS_A_PASS	8

struct pace {
	long rounds;
	bool stop;
};

/* It keeps checking its memory, and now and then has a child do so. */
static void be_member(const volatile struct pace *pace)
{
	char *base = mmap(NULL, PAGES * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
			  -1, 0);

	for (int seed = 1; !pace->stop; seed++) {
		pid_t child;

		pattern_fill(base, 0, PAGES, seed);
		child = seed % 4 ? -1 : spawn();
		must(pattern_holds(base, 0, PAGES, seed));
		if (!child)
			_exit(0);
		must(child < 0 || !reap(child));
		for (long next = pace->rounds + ROUNDS_A_PASS; !pace->stop && pace->rounds < next;)
			usleep(10000);
	}
	_exit(0);
}

FIXTURE(governing) {
	struct pagelab_attach request;
	struct pace *pace;
};

FIXTURE_SETUP(governing)
{
	must(!swapon(disk_format(DISK, 0), 0));
	self->pace = shared_memory(sizeof(*self->pace));
	self->request = (struct pagelab_attach){ .name = "short", .pid = spawn() };
	if (!self->request.pid)
		be_member(self->pace);
}

FIXTURE_TEARDOWN(governing)
{
	stop_starving();
	must(!swapoff(DISK));
}

static int end_member(FIXTURE_DATA(governing) * self)
{
	self->pace->stop = true;
	return reap(self->request.pid);
}

TEST_F_TIMEOUT(governing, attaching, LIMIT_S)
{
	long n, refusals = 0;
	bool failed;

	for_each_failure(n, failed) {
		int err, device = open("/dev/pagelab", O_RDWR);

		arm(n);
		err = error_of(ioctl(device, PAGELAB_ATTACH, &self->request));
		failed = disarm();
		ASSERT_TRUE(!err || (failed && err == ENOMEM));
		refusals += !!err;
		close(device);
		ASSERT_EQ(ENOENT, error_of(access(FOLDER, F_OK)));
	}
	ASSERT_LT(5, refusals);
	ASSERT_EQ(0, end_member(self));
}

/* An agent that got an error would give up for good. */
static void do_round(int device, long failing)
{
	struct pagelab_order orders[PAGELAB_MAX_ORDERS];
	struct pagelab_round round = { .orders = (uintptr_t)orders, .cpu = -1 };
	int err;

	arm(failing);
	err = ioctl(device, PAGELAB_ROUND, &round);
	disarm();
	must(!err);
	for (unsigned int i = 0; i < round.count; i++) {
		struct iovec page = { (void *)(uintptr_t)orders[i].addr, PAGE };
		int pidfd = syscall(SYS_pidfd_open, orders[i].pid, 0);

		syscall(SYS_process_madvise, pidfd, &page, 1, MADV_PAGEOUT, 0);
		close(pidfd);
	}
}

static long counter(const char *name)
{
	return text_value(read_text(FOLDER "/counters"), name);
}

TEST_F_TIMEOUT(governing, in_the_agent_and_the_scanner, LIMIT_S)
{
	int device = open("/dev/pagelab", O_RDWR);

	ASSERT_EQ(0, ioctl(device, PAGELAB_ATTACH, &self->request));
	ASSERT_EQ(1, starve_threads("pagelab-scan/"));
	write_text(FOLDER "/frames", format("%ld", PAGES / 2));
	while (counter("evictions") < 3 * PAGES || counter("ticks") < 8)
		do_round(device, 1 + self->pace->rounds++ % 4);
	ASSERT_LT(0, stop_starving());

	/* Whatever could not be noted then, the pages are whole and no frame outlasts them. */
	ASSERT_EQ(0, end_member(self));
	ASSERT_TRUE(eventually((do_round(device, 0), !counter("resident"))));
	close(device);
}

TEST_HARNESS_MAIN
