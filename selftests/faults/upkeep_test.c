// SPDX-License-Identifier: GPL-2.0
/* While the store stalls, upkeep that needs it holds up no one who does not. */
#include <fcntl.h>
#include <sys/vfs.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"

#define SLOTS	64
#define PAGES	8L

FIXTURE(upkeep) {
	struct lab lab;
	struct lab_file first, second, last;
};

/* Three stored files in a row, with as much room again behind them. */
FIXTURE_SETUP(upkeep)
{
	lab_mount(&self->lab, BY_HAND ",frames=8,policy=fifo,layout=static,backing=%s",
		  dm_create(SLOTS + 1));
	self->first = lab_create_filled(&self->lab, "first", PAGES, 1);
	self->second = lab_create_filled(&self->lab, "second", PAGES, 2);
	self->last = lab_create_filled(&self->lab, "last", PAGES, 3);
	lab_evict_all(&self->lab);
}

FIXTURE_TEARDOWN(upkeep)
{
}

/* A child that does @action, once it is waiting. */
#define stalled(action)							\
	({								\
		pid_t __child = spawn();				\
									\
		if (!__child)						\
			_exit(action);					\
		must(eventually(process_state(__child) == 'D'));	\
		usleep(100000);						\
		__child;						\
	})

/* In a child, so that the test can heal the store even if this waits for it. */
static bool others_go_on(const struct lab *lab)
{
	pid_t child = spawn();
	struct statfs fs;

	if (!child) {
		struct lab_file file = lab_create(lab, "other", 1);

		must(!ftruncate(file.fd, 2 * PAGE) && !statfs(lab->dir, &fs));
		lab_close(&file);
		must(!unlink(lab_path(lab, "other")));
		lab_set(lab, "fit", "first");
		lab_read(lab, "stats");
		lab_read(lab, "extents");
		lab_tick(lab);
		_exit(0);
	}
	return eventually(process_state(child) == 'Z') && !reap(child);
}

TEST_F(upkeep, a_file_that_moves_to_grow)
{
	pid_t mover;

	dm_suspend();
	mover = stalled(error_of(ftruncate(self->first.fd, 2 * PAGES * PAGE)));
	EXPECT_TRUE(others_go_on(&self->lab));
	dm_heal();
	ASSERT_EQ(0, reap(mover));
	ASSERT_TRUE(pattern_holds(self->first.map, 0, PAGES, 1));
}

TEST_F(upkeep, a_file_waits_for_the_room_that_a_move_will_leave)
{
	pid_t mover, grower;
	int fd = open(lab_path(&self->lab, "new"), O_RDWR | O_CREAT, 0600);

	dm_suspend();
	mover = stalled(error_of(ftruncate(self->first.fd, (SLOTS - 3 * PAGES) * PAGE)));
	grower = stalled(error_of(ftruncate(fd, PAGES * PAGE)));
	dm_heal();
	ASSERT_EQ(0, reap(mover));
	ASSERT_EQ(0, reap(grower));
	ASSERT_EQ(SLOTS, lab_stat(&self->lab, "store_used"));
}

TEST_F(upkeep, compaction_even_of_a_file_that_is_removed_meanwhile)
{
	pid_t compactor, remover;

	ASSERT_EQ(0, ftruncate(self->first.fd, 0));
	lab_close(&self->second);
	dm_suspend();
	compactor = stalled(-lab_try_set(&self->lab, "compact", "1"));
	remover = stalled(error_of(unlink(lab_path(&self->lab, "second"))));
	EXPECT_TRUE(others_go_on(&self->lab));
	dm_heal();
	ASSERT_EQ(0, reap(compactor));
	ASSERT_EQ(0, reap(remover));
	ASSERT_EQ(PAGES, lab_stat(&self->lab, "store_used"));
	ASSERT_TRUE(pattern_holds(self->last.map, 0, PAGES, 3));
}

TEST_F(upkeep, a_window_opens_at_once_and_takes_in_the_fault_under_way)
{
	pid_t reader, setter;
	long minor;

	dm_suspend();
	reader = spawn();
	if (!reader) {
		load(self->first.map, 0);
		load(self->first.map, 1);
		minor = lab_stat(&self->lab, "minor_faults");
		load(self->first.map, 0);
		_exit(lab_stat(&self->lab, "minor_faults") - minor);
	}
	EXPECT_TRUE(eventually(lab_stat(&self->lab, "page_ins") == 1));
	setter = spawn();
	if (!setter)
		_exit(-lab_try_set(&self->lab, "window", "1"));
	EXPECT_TRUE(eventually(process_state(setter) == 'Z') && others_go_on(&self->lab));
	dm_heal();
	ASSERT_EQ(0, reap(setter));
	ASSERT_EQ(1, reap(reader));
}

TEST_HARNESS_MAIN
