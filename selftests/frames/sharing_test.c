// SPDX-License-Identifier: GPL-2.0
/* Code and data, shared and private. */
#include <fcntl.h>
#include <sys/sendfile.h>

#include "../lib/harness.h"
#include "../lib/lab.h"

TEST(frames_are_told_apart)
{
	static const char *const expected[] = {
		"data private", "data shared", "code private", "code shared",
	};
	struct lab_frame frame;
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, BY_HAND);
	file = lab_create_filled(&lab, "file", 4, 1);
	ASSERT_EQ(0, mprotect(file.map + 2 * PAGE, 2 * PAGE, PROT_READ | PROT_EXEC));
	if (!spawn()) {
		load(file.map, 1);
		load(file.map, 3);
		pause();
	}
	ASSERT_TRUE(eventually(lab_stat(&lab, "shared") == 2));
	ASSERT_EQ(2, lab_stat(&lab, "private"));
	ASSERT_EQ(2, lab_stat(&lab, "code"));
	ASSERT_EQ(2, lab_stat(&lab, "data"));
	for (long page = 0; page < 4; page++) {
		ASSERT_TRUE(lab_frame(&lab, &file, page, &frame));
		ASSERT_STREQ(expected[page], format("%s %s", frame.kind, frame.sharing));
	}
}

static bool asleep(pid_t pid)
{
	return strstr(read_text(format("/proc/%d/wchan", pid)), "nanosleep");
}

TEST(two_runs_of_a_program_share_its_text)
{
	long page_ins, shared_code = 0, count;
	struct lab_frame frames[64];
	struct lab lab;
	pid_t pid;
	int fd;

	lab_mount(&lab, BY_HAND ",frames=64,policy=fifo");
	fd = creat(lab_path(&lab, "sleep"), 0755);
	ASSERT_LT(0, sendfile(fd, open("/bin/sleep", O_RDONLY), NULL, 1 << 30));
	close(fd);
	lab_evict_all(&lab);

	pid = start_command(lab_path(&lab, "sleep 600"));
	ASSERT_TRUE(eventually(asleep(pid)));
	page_ins = lab_stat(&lab, "page_ins");
	ASSERT_LT(0, lab_stat(&lab, "code"));
	ASSERT_EQ(0, lab_stat(&lab, "shared"));

	pid = start_command(lab_path(&lab, "sleep 600"));
	ASSERT_TRUE(eventually(asleep(pid)));
	ASSERT_EQ(page_ins, lab_stat(&lab, "page_ins"));
	count = lab_frames(&lab, frames, ARRAY_SIZE(frames));
	for (long i = 0; i < count; i++)
		shared_code += !strcmp(frames[i].kind, "code") && !strcmp(frames[i].sharing, "shared");
	ASSERT_EQ(lab_stat(&lab, "code"), shared_code);
}

TEST_HARNESS_MAIN
