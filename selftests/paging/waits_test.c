// SPDX-License-Identifier: GPL-2.0
/* A fault that cannot have a frame says why, and one that can is not held up. */
#include <fcntl.h>
#include <linux/fs.h>
#include <sched.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <uapi/pagelab.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/kernel.h"
#include "../lib/lab.h"
#include "../lib/pin.h"

#define FRAMES	8

FIXTURE(waits) {
};

FIXTURE_SETUP(waits)
{
}

FIXTURE_TEARDOWN(waits)
{
}

static pid_t load_in_a_child(const struct lab_file *file, long page)
{
	pid_t child = spawn();

	if (!child)
		_exit(load_signal(file->map, page));
	return child;
}

TEST_F(waits, a_wait_for_locked_frames_is_reported_once_and_more_frames_end_it)
{
	struct lab_file file;
	struct lab lab;
	pid_t child;

	lab_mount(&lab, BY_HAND ",frames=%d", FRAMES);
	file = lab_create(&lab, "file", 2 * FRAMES);
	ASSERT_EQ(0, mlock(file.map, 5 * PAGE));
	pin_in_pipe(file.map + 5 * PAGE, 3);
	log_mark();
	child = load_in_a_child(&file, FRAMES);
	ASSERT_TRUE(eventually(lab_stat(&lab, "locked_waits")));
	EXPECT_TRUE(log_has(format("[%d] waits", child), "8 frames, 5 are mlocked and 3 pinned"));
	usleep(100000);
	EXPECT_EQ(1, lab_stat(&lab, "locked_waits"));
	lab_set(&lab, "frames", "%d", FRAMES + 1);
	ASSERT_EQ(0, reap(child));

	/* A system call does not wait for ever. */
	ASSERT_EQ(0, mlock(file.map + FRAMES * PAGE, PAGE));
	ASSERT_EQ(ENOMEM, error_of(pwrite(file.fd, "x", 1, (FRAMES + 1) * PAGE)));
	EXPECT_EQ(2, lab_stat(&lab, "locked_waits"));
}

TEST_F(waits, a_system_call_outwaits_the_snapshot_of_another_file)
{
	struct lab_file big, copy, mine;
	pid_t cloner, reader;
	struct lab lab;

	lab_mount(&lab, BY_HAND ",frames=%d,backing=%s", FRAMES, dm_create(512));
	big = lab_create_filled(&lab, "big", FRAMES, 1);
	copy = lab_create(&lab, "copy", FRAMES);
	mine = lab_create(&lab, "mine", 1);
	dm_suspend();
	cloner = spawn();
	if (!cloner)
		_exit(error_of(ioctl(copy.fd, FICLONE, big.fd)));
	EXPECT_TRUE(eventually(process_state(cloner) == 'D'));
	usleep(100000);
	reader = spawn();
	if (!reader)
		_exit(error_of(read(open("/dev/zero", O_RDONLY), mine.map, 1)));

	usleep(2500000);	/* longer than a system call waits for pinned frames */
	dm_heal();
	EXPECT_EQ(0, reap(cloner));
	EXPECT_EQ(0, reap(reader));
	EXPECT_EQ(0, lab_stat(&lab, "locked_waits"));
}

#ifdef __x86_64__
/* One instruction, whose source and destination each cross from one page to the next. */
static pid_t touch_four_pages(const struct lab_file *file)
{
	char *from = file->map + PAGE - 4, *to = file->map + 3 * PAGE - 4;
	pid_t child = spawn();

	if (!child) {
		asm volatile("movsq" : "+S" (from), "+D" (to) : : "memory");
		_exit(0);
	}
	return child;
}

TEST_F(waits, an_instruction_that_needs_more_frames_than_there_are_gets_sigbus)
{
	static const char *const policies[] = { "fifo", "clock", "mru", "lru" };
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, BY_HAND ",frames=3");
	file = lab_create(&lab, "file", 4);
	log_mark();
	for (size_t i = 0; i < ARRAY_SIZE(policies); i++) {
		lab_set(&lab, "policy", "%s", policies[i]);
		EXPECT_EQ(128 + SIGBUS, reap(touch_four_pages(&file)));
	}
	EXPECT_TRUE(log_has(lab.name, "more than 3 pages at once"));
	EXPECT_EQ((long)ARRAY_SIZE(policies), lab_stat(&lab, "too_few_frames"));
	EXPECT_EQ(3, lab_stat(&lab, "peak_resident"));
}

TEST_F(waits, an_instruction_that_locked_frames_crowd_out_waits_and_is_reported)
{
	struct lab_file file, locked;
	struct lab lab;
	pid_t child;

	lab_mount(&lab, BY_HAND ",frames=%d", FRAMES);
	file = lab_create(&lab, "file", 4);
	locked = lab_create(&lab, "locked", FRAMES - 3);
	ASSERT_EQ(0, mlock(locked.map, locked.pages * PAGE));
	child = touch_four_pages(&file);
	ASSERT_TRUE(eventually(lab_stat(&lab, "locked_waits")));
	ASSERT_EQ(0, munlockall());
	ASSERT_EQ(0, reap(child));
}
#endif

/* Its registers never change, and it faults again and again, but it needs one page. */
TEST_F(waits, a_spinning_thread_is_not_taken_for_a_stuck_instruction)
{
	struct lab_file file;
	struct lab lab;
	pid_t child;

	lab_mount(&lab, BY_HAND ",frames=3,policy=fifo");
	file = lab_create(&lab, "file", 8);
	child = spawn();
	if (!child) {
		while (!load(file.map, 0))
			;
		_exit(0);
	}
	while (lab_stat(&lab, "faults") < 2000)
		load_range(file.map, 1, 7);
	store(file.map, 0, 1);
	ASSERT_EQ(0, reap(child));
}

/* Holds the pager's CPU until the pager has got on elsewhere, or patience ends. */
static __noreturn void hog(const volatile long *faults, const volatile long *cpu)
{
	long end = now_ms() + PATIENCE_MS / 2, seen;

	must(!sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 10 }));
	run_on(*cpu);
	for (seen = *faults; *faults < seen + 256;)
		if (now_ms() > end)
			_exit(1);
	_exit(0);
}

TEST_F(waits, a_real_time_task_on_its_cpu_does_not_stop_a_process_that_pages)
{
	volatile long *shared = shared_memory(2 * sizeof(long));
	struct lab_file file;
	struct lab lab;

	if (sysconf(_SC_NPROCESSORS_ONLN) < 2)
		SKIP(return, "there is no other CPU");
	lab_mount(&lab, "frames=128,free_high=64,free_low=32,readahead=0");
	file = lab_create(&lab, "file", 512);
	if (!spawn()) {
		for (;; shared[0]++) {
			store(file.map, shared[0] % file.pages, 1);
			shared[1] = sched_getcpu();
		}
	}
	ASSERT_TRUE(eventually(shared[0] > file.pages));

	/* Or the kernel would give the CPU back for a moment in every second. */
	write_text("/proc/sys/kernel/sched_rt_runtime_us", "-1");
	for (int round = 0; round < 12 && !_metadata->exit_code; round++) {
		pid_t child = spawn();

		if (!child)
			hog(&shared[0], &shared[1]);
		EXPECT_EQ(0, reap(child));
	}
	write_text("/proc/sys/kernel/sched_rt_runtime_us", "950000");
}

TEST_F(waits, the_reader_of_the_record_may_have_its_buffer_in_the_arena)
{
	const long many = 70000;	/* more than the module queues */
	long *made = shared_memory(sizeof(*made)), seen = 0, before;
	struct lab_file buffer, file;
	struct lab lab;
	int fd;

	lab_mount(&lab, BY_HAND ",frames=%d", FRAMES);
	buffer = lab_create(&lab, "buffer", 4 * FRAMES);
	file = lab_create(&lab, "file", 2);
	fd = open(lab_control(&lab, "record"), O_RDONLY);
	ASSERT_LE(0, fd);
	if (!spawn()) {
		for (long i = 0; i < many; __atomic_store_n(made, ++i, __ATOMIC_RELAXED))
			must(pwrite(file.fd, "x", 1, i % 2 * PAGE) == 1);
		_exit(0);
	}
	do {
		before = __atomic_load_n(made, __ATOMIC_RELAXED);
		usleep(200000);
	} while (!before || before != __atomic_load_n(made, __ATOMIC_RELAXED));

	store(buffer.map, 0, 1);
	ASSERT_EQ(EFAULT, error_of(syscall(SYS_read, fd, NULL, PAGE)));
	while (seen < many) {
		const struct pagelab_ref *ref = (void *)buffer.map;
		ssize_t got = read(fd, buffer.map, buffer.pages * PAGE);

		ASSERT_LT(0, got);
		for (; got; got -= sizeof(*ref), ref++)
			if ((long)(ref->page >> PAGELAB_INDEX_BITS) == file.ino)
				ASSERT_EQ(seen++ % 2, ref->page % (1ULL << PAGELAB_INDEX_BITS));
	}
}

TEST_HARNESS_MAIN
