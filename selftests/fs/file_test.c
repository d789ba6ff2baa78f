// SPDX-License-Identifier: GPL-2.0
/* Files and folders behave as on tmpfs. */
#include <dirent.h>
#include <fcntl.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include "twin.h"

#define PUNCH	(FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE)

static struct stat status(int fd)
{
	struct stat st;

	must(!fstat(fd, &st));
	return st;
}

static int create(const char *name)
{
	int fd = open(name, O_RDWR | O_CREAT | O_EXCL, 0600);

	must(fd >= 0);
	return fd;
}

TEST_F(on, read_write_and_mappings_agree)
{
	ASSERT_EQ(SIZE, pread(self->file.fd, self->buf, SIZE, 0));
	ASSERT_TRUE(pattern_holds(self->buf, 0, PAGES, 1));

	pattern_fill(self->buf, 0, PAGES, 2);
	for (long at = 0; at < SIZE; at += 5001) {
		long size = SIZE - at < 5001 ? SIZE - at : 5001;

		ASSERT_EQ(size, write(self->file.fd, self->buf + at, size));
	}
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 2));
	ASSERT_EQ(0, fsync(self->file.fd));
	ASSERT_EQ(0, msync(self->file.map, SIZE, MS_SYNC));
}

TEST_F(on, append_extends_and_reads_stop_at_the_end)
{
	int fd = open("file", O_RDWR | O_APPEND);

	ASSERT_EQ(3, write(fd, "end", 3));
	ASSERT_EQ(SIZE + 3, status(fd).st_size);
	ASSERT_EQ(3, pread(fd, self->buf, PAGE, SIZE));
	ASSERT_STREQ("end", self->buf);
	ASSERT_EQ(0, pread(fd, self->buf, PAGE, SIZE + 3));
}

TEST_F(on, write_from_a_bad_buffer_changes_nothing)
{
	ASSERT_EQ(0, mprotect(self->buf, PAGE, PROT_NONE));
	ASSERT_EQ(EFAULT, error_of(pwrite(self->file.fd, self->buf, PAGE, 0)));
	ASSERT_EQ(EFAULT, error_of(pwrite(self->file.fd, self->buf, PAGE, SIZE)));
	ASSERT_EQ(EFAULT, error_of(pread(self->file.fd, self->buf, PAGE, 0)));
	ASSERT_EQ(SIZE, status(self->file.fd).st_size);
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(on, holes_read_as_zeroes)
{
	int fd = create("sparse");

	ASSERT_EQ(1, pwrite(fd, "x", 1, SIZE - 1));
	memset(self->buf, 1, SIZE);
	ASSERT_EQ(SIZE, read(fd, self->buf, SIZE));
	ASSERT_TRUE(all_bytes(self->buf, SIZE - 1, 0));
	ASSERT_EQ('x', self->buf[SIZE - 1]);
}

TEST_F(on, truncate_discards_the_tail)
{
	long end = 5 * PAGE + 100;

	ASSERT_EQ(0, ftruncate(self->file.fd, end));
	ASSERT_EQ(0, load_signal(self->file.map, 5));
	ASSERT_EQ(SIGBUS, load_signal(self->file.map, 6));
	ASSERT_EQ(SIGBUS, store_signal(self->file.map, PAGES - 1, 1));

	ASSERT_EQ(0, ftruncate(self->file.fd, SIZE));
	ASSERT_TRUE(all_bytes(self->file.map + end, SIZE - end, 0));
	pattern_fill(self->buf, 0, 6, 1);
	ASSERT_EQ(0, memcmp(self->buf, self->file.map, end));
}

TEST_F(on, open_truncates)
{
	ASSERT_LE(0, open("file", O_WRONLY | O_TRUNC));
	ASSERT_EQ(0, status(self->file.fd).st_size);
	ASSERT_EQ(0, status(self->file.fd).st_blocks);
	ASSERT_EQ(SIGBUS, load_signal(self->file.map, 0));
}

TEST_F(on, punching_zeroes_exactly_the_range)
{
	const long holes[][2] = {
		{ 10, 20 }, { PAGE - 1, 2 }, { 2 * PAGE, PAGE }, { 5 * PAGE + 7, 30 * PAGE },
		{ SIZE - 3 * PAGE - 1, 3 * PAGE + 1 },
	};

	pattern_fill(self->buf, 0, PAGES, 1);
	for (size_t i = 0; i < ARRAY_SIZE(holes); i++) {
		ASSERT_EQ(0, fallocate(self->file.fd, PUNCH, holes[i][0], holes[i][1]));
		memset(self->buf + holes[i][0], 0, holes[i][1]);
	}
	ASSERT_EQ(0, fallocate(self->file.fd, PUNCH, SIZE, SIZE));
	ASSERT_EQ(0, madvise(self->file.map + 50 * PAGE, 9 * PAGE, MADV_REMOVE));
	memset(self->buf + 50 * PAGE, 0, 9 * PAGE);

	ASSERT_EQ(SIZE, status(self->file.fd).st_size);
	ASSERT_EQ(0, memcmp(self->buf, self->file.map, SIZE));
}

TEST_F(on, fallocate_extends_and_keeps_contents)
{
	ASSERT_EQ(0, fallocate(self->file.fd, FALLOC_FL_KEEP_SIZE, 0, SIZE + PAGE));
	ASSERT_EQ(SIZE, status(self->file.fd).st_size);
	ASSERT_EQ(0, fallocate(self->file.fd, 0, PAGE, 2 * SIZE - PAGE));
	ASSERT_EQ(2 * SIZE, status(self->file.fd).st_size);
	ASSERT_EQ(2 * SIZE / 512, status(self->file.fd).st_blocks);
	ASSERT_EQ(EOPNOTSUPP,
		  error_of(fallocate(self->file.fd, FALLOC_FL_COLLAPSE_RANGE, 0, PAGE)));

	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
	ASSERT_EQ(SIZE, pread(self->file.fd, self->buf, SIZE, SIZE));
	ASSERT_TRUE(all_bytes(self->buf, SIZE, 0));
}

TEST_F(on, seek_finds_data_and_holes)
{
	int fd = self->file.fd;

	ASSERT_EQ(0, fallocate(fd, PUNCH, 8 * PAGE, 16 * PAGE));
	ASSERT_EQ(8 * PAGE, lseek(fd, 0, SEEK_HOLE));
	ASSERT_EQ(24 * PAGE, lseek(fd, 8 * PAGE, SEEK_DATA));
	ASSERT_EQ(SIZE, lseek(fd, 24 * PAGE, SEEK_HOLE));
	ASSERT_EQ(ENXIO, error_of(lseek(fd, SIZE, SEEK_DATA)));
	ASSERT_EQ(SIZE - 1, lseek(fd, -1, SEEK_END));
}

TEST_F(on, allocated_space_is_a_hole_until_it_is_used)
{
	struct lab_file file = lab_create(&self->lab, "allocated", PAGES);

	ASSERT_EQ(0, fallocate(file.fd, 0, 0, SIZE));
	ASSERT_EQ(SIZE, read(file.fd, self->buf, SIZE));
	ASSERT_EQ(0, lseek(file.fd, 0, SEEK_HOLE));
	ASSERT_EQ(ENXIO, error_of(lseek(file.fd, 0, SEEK_DATA)));

	pattern_fill(file.map, 8, 4, 2);
	load_range(file.map, 12, 4);
	load_range(self->file.map, 0, PAGES);
	ASSERT_EQ(8 * PAGE, lseek(file.fd, 0, SEEK_DATA));
	ASSERT_EQ(16 * PAGE, lseek(file.fd, 8 * PAGE, SEEK_HOLE));
	ASSERT_EQ(ENXIO, error_of(lseek(file.fd, 16 * PAGE, SEEK_DATA)));
}

TEST_F(on, splice_and_its_relatives_copy)
{
	struct lab_file copy = lab_create(&self->lab, "copy", PAGES);
	long third = SIZE / 3;
	int pipes[2];

	ASSERT_EQ(0, pipe(pipes));
	for (long at = 0; at < third; at += 2 * PAGE) {
		ASSERT_EQ(2 * PAGE, splice(self->file.fd, NULL, pipes[1], NULL, 2 * PAGE, 0));
		ASSERT_EQ(2 * PAGE, splice(pipes[0], NULL, copy.fd, NULL, 2 * PAGE, 0));
	}
	ASSERT_EQ(third, sendfile(copy.fd, self->file.fd, NULL, third));
	ASSERT_EQ(third, copy_file_range(self->file.fd, NULL, copy.fd, NULL, third, 0));
	ASSERT_TRUE(pattern_holds(copy.map, 0, PAGES, 1));
}

TEST_F(on, a_file_is_read_into_and_written_from_its_own_mapping)
{
	long half = SIZE / 2;

	pattern_fill(self->buf, 0, PAGES, 1);
	ASSERT_EQ(half, pwrite(self->file.fd, self->file.map, half, half));
	ASSERT_EQ(0, memcmp(self->file.map + half, self->buf, half));

	/* Source and destination in one page, which is not mapped yet. */
	ASSERT_EQ(0, madvise(self->file.map, SIZE, MADV_DONTNEED));
	ASSERT_EQ(100, pwrite(self->file.fd, self->file.map, 100, 1000));
	ASSERT_EQ(0, madvise(self->file.map, SIZE, MADV_DONTNEED));
	ASSERT_EQ(100, pread(self->file.fd, self->file.map + 2000, 100, 1000));
	ASSERT_EQ(0, memcmp(self->file.map + 2000, self->buf, 100));
}

TEST_F(on, contents_outlast_rename_and_unlink)
{
	ASSERT_EQ(0, mkdir("folder", 0700));
	ASSERT_EQ(0, close(create("folder/old")));
	ASSERT_EQ(EEXIST,
		  error_of(renameat2(AT_FDCWD, "file", AT_FDCWD, "folder/old", RENAME_NOREPLACE)));
	ASSERT_EQ(0, rename("file", "folder/old"));
	ASSERT_EQ(ENOENT, error_of(access("file", F_OK)));
	ASSERT_EQ(self->file.ino, (long)status(open("folder/old", O_RDONLY)).st_ino);
	ASSERT_EQ(ENOTEMPTY, error_of(rmdir("folder")));
	ASSERT_EQ(0, unlink("folder/old"));
	ASSERT_EQ(0, rmdir("folder"));

	ASSERT_EQ(0, (int)status(self->file.fd).st_nlink);
	ASSERT_EQ(0, close(self->file.fd));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(on, a_rename_can_leave_a_whiteout)
{
	struct statfs before, after;
	struct stat st;

	ASSERT_EQ(0, mkdir("empty", 0700));
	ASSERT_EQ(0, mkdir("full", 0700));
	ASSERT_EQ(0, statfs(".", &before));
	ASSERT_EQ(0, renameat2(AT_FDCWD, "file", AT_FDCWD, "full/file", RENAME_WHITEOUT));
	ASSERT_EQ(0, lstat("file", &st));
	ASSERT_EQ(S_IFCHR, (int)st.st_mode);
	ASSERT_EQ(0, (int)st.st_rdev);
	ASSERT_EQ(self->file.ino, (long)status(open("full/file", O_RDONLY)).st_ino);

	ASSERT_EQ(ENOTEMPTY,
		  error_of(renameat2(AT_FDCWD, "empty", AT_FDCWD, "full", RENAME_WHITEOUT)));
	ASSERT_EQ(0, rmdir("empty"));
	ASSERT_EQ(0, unlink("file"));
	ASSERT_EQ(0, statfs(".", &after));
	ASSERT_EQ(before.f_ffree + 1, after.f_ffree);
}

TEST_F(on, a_tmpfile_can_be_given_a_name)
{
	int fd = open(".", O_TMPFILE | O_RDWR, 0600);

	ASSERT_EQ(SIZE, write(fd, self->file.map, SIZE));
	ASSERT_EQ(0, (int)status(fd).st_nlink);
	ASSERT_EQ(0, linkat(fd, "", AT_FDCWD, "named", AT_EMPTY_PATH));
	ASSERT_EQ(0, close(fd));
	ASSERT_EQ(SIZE, read(open("named", O_RDONLY), self->buf, SIZE));
	ASSERT_TRUE(pattern_holds(self->buf, 0, PAGES, 1));
}

TEST_F(on, folders_list_links_and_special_files)
{
	struct dirent **entries;

	ASSERT_EQ(0, link("file", "hard"));
	ASSERT_EQ(0, mkfifo("pipe", 0600));
	ASSERT_EQ(0, symlink("file", "soft"));
	memset(self->buf, 'x', 4000);
	ASSERT_EQ(0, symlink(self->buf, "very-long"));

	ASSERT_EQ(2, (int)status(open("soft", O_RDONLY)).st_nlink);
	ASSERT_EQ(4000, readlink("very-long", self->buf, SIZE));
	ASSERT_EQ(ENAMETOOLONG, error_of(mkdir(format("%0256d", 0), 0700)));
	ASSERT_EQ(7, scandir(".", &entries, NULL, alphasort));
	ASSERT_STREQ("hard", entries[3]->d_name);
	ASSERT_EQ(DT_REG, entries[3]->d_type);
	ASSERT_EQ(DT_FIFO, entries[4]->d_type);
	ASSERT_EQ(DT_LNK, entries[5]->d_type);
}

TEST_F(on, changes_update_the_modification_time)
{
	static const struct timespec long_ago[2] = { { .tv_sec = 1 }, { .tv_sec = 1 } };
	int fd = self->file.fd;

	ASSERT_EQ(0, futimens(fd, long_ago));
	ASSERT_EQ(1, status(fd).st_mtime);
	ASSERT_EQ(1, write(fd, "x", 1));
	ASSERT_LT(1, status(fd).st_mtime);
	ASSERT_EQ(0, futimens(fd, long_ago));
	ASSERT_EQ(0, ftruncate(fd, PAGE));
	ASSERT_LT(1, status(fd).st_mtime);
	ASSERT_EQ(0, futimens(fd, long_ago));
	ASSERT_EQ(0, fallocate(fd, PUNCH, 0, PAGE));
	ASSERT_LT(1, status(fd).st_mtime);
}

TEST_F(on, everything_has_a_birth_time_that_never_changes)
{
	static const struct timespec long_ago[2] = { { .tv_sec = 1 }, { .tv_sec = 1 } };
	static const char *const names[] = { "new", "folder", "soft", "pipe" };
	struct statx born, later;

	ASSERT_EQ(0, close(create("new")) || mkdir("folder", 0700) || symlink("new", "soft") ||
		  mkfifo("pipe", 0600));
	usleep(20000);
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		ASSERT_EQ(0, statx(AT_FDCWD, names[i], AT_SYMLINK_NOFOLLOW, STATX_ALL, &born));
		ASSERT_TRUE(born.stx_mask & STATX_BTIME);
		ASSERT_GE(1, llabs(born.stx_mtime.tv_sec - born.stx_btime.tv_sec));
		ASSERT_EQ(0, utimensat(AT_FDCWD, names[i], long_ago, AT_SYMLINK_NOFOLLOW));
		ASSERT_EQ(0, statx(AT_FDCWD, names[i], AT_SYMLINK_NOFOLLOW, STATX_ALL, &later));
		ASSERT_EQ(0, memcmp(&born.stx_btime, &later.stx_btime, sizeof(born.stx_btime)));
	}
}

TEST_F(on, statfs_follows_the_space_in_use)
{
	struct statfs full, empty;

	ASSERT_EQ(0, statfs(".", &full));
	ASSERT_EQ(SIZE / 512, status(self->file.fd).st_blocks);
	lab_close(&self->file);
	ASSERT_EQ(0, unlink("file"));
	ASSERT_EQ(0, statfs(".", &empty));
	ASSERT_EQ(SIZE, (long)(empty.f_bfree - full.f_bfree) * full.f_bsize);
	ASSERT_EQ(empty.f_blocks, empty.f_bfree);
	ASSERT_EQ(full.f_ffree + 1, empty.f_ffree);
}

TEST_HARNESS_MAIN
