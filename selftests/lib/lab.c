// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include "lab.h"

#define MOUNTS	"/run/pagelab-selftests"

static void enter_namespace(void)
{
	static bool entered;

	if (entered)
		return;
	must(!mkdir(MOUNTS, 0755) || errno == EEXIST);
	must(!unshare(CLONE_NEWNS));
	must(!mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL));
	must(!mount("selftests", MOUNTS, "tmpfs", 0, "mode=755"));
	entered = true;
}

int lab_try_mount(struct lab *lab, const char *type, const char *name, const char *options)
{
	static unsigned int serial;
	char unique[32];

	enter_namespace();
	snprintf(unique, sizeof(unique), "test-%d-%u", getpid(), serial++);
	snprintf(lab->name, sizeof(lab->name), "%s", name ? name : unique);
	snprintf(lab->dir, sizeof(lab->dir), MOUNTS "/%s", unique);
	must(!mkdir(lab->dir, 0755));
	return -error_of(mount(lab->name, lab->dir, type, 0, options));
}

void lab_mount(struct lab *lab, const char *options, ...)
{
	char text[512];
	va_list args;
	int err;

	va_start(args, options);
	vsnprintf(text, sizeof(text), options, args);
	va_end(args);
	err = lab_try_mount(lab, "pagelab", NULL, text);
	if (err)
		die("mount -o %s: %s", text, strerror(-err));
}

void lab_unmount(struct lab *lab)
{
	must(!umount(lab->dir));
	must(!rmdir(lab->dir));
}

const char *lab_path(const struct lab *lab, const char *name)
{
	return format("%s/%s", lab->dir, name);
}

const char *lab_control(const struct lab *lab, const char *name)
{
	return format(LAB_DEBUGFS "/%s/%s", lab->name, name);
}

char *lab_read(const struct lab *lab, const char *name)
{
	return read_text(lab_control(lab, name));
}

long lab_get(const struct lab *lab, const char *name)
{
	return atol(lab_read(lab, name));
}

long lab_stat(const struct lab *lab, const char *name)
{
	return text_value(lab_read(lab, "stats"), name);
}

int lab_try_set(const struct lab *lab, const char *name, const char *value)
{
	return try_write_text(lab_control(lab, name), value);
}

void lab_set(const struct lab *lab, const char *name, const char *value, ...)
{
	char text[256];
	va_list args;

	va_start(args, value);
	vsnprintf(text, sizeof(text), value, args);
	va_end(args);
	write_text(lab_control(lab, name), text);
}

void lab_tick(const struct lab *lab)
{
	lab_set(lab, "tick", "1");
}

/* Cuts the next line off a table; the first call skips the header. */
static char *next_row(char *table, char **rest)
{
	if (table)
		must(strtok_r(table, "\n", rest));
	return strtok_r(NULL, "\n", rest);
}

#define for_each_row(row, rest, lab, name) \
	for (row = next_row(lab_read(lab, name), &(rest)); row; row = next_row(NULL, &(rest)))

static void parse_frame(const char *row, struct lab_frame *f)
{
	if (sscanf(row, "%ld %ld %ld %ld %ld %ld %63s %3s %15s %15s %ld %ld", &f->frame, &f->file,
		   &f->page, &f->owner, &f->r, &f->m, f->state, f->hand, f->kind, f->sharing,
		   &f->pinned, &f->age) != 12)
		die("bad line in frame_table: %s", row);
}

long lab_frames(const struct lab *lab, struct lab_frame *frames, long max)
{
	struct lab_frame spare;
	char *row, *rest;
	long count = 0;

	for_each_row(row, rest, lab, "frame_table") {
		parse_frame(row, count < max ? &frames[count] : &spare);
		count++;
	}
	return count;
}

bool lab_frame(const struct lab *lab, const struct lab_file *file, long page,
	       struct lab_frame *frame)
{
	struct lab_frame spare;
	char *row, *rest;

	if (!frame)
		frame = &spare;
	for_each_row(row, rest, lab, "frame_table") {
		parse_frame(row, frame);
		if (frame->file == file->ino && frame->page == page)
			return true;
	}
	return false;
}

bool lab_process(const struct lab *lab, pid_t pid, struct lab_process *process)
{
	struct lab_process spare, *p = process ? process : &spare;
	char *row, *rest;

	for_each_row(row, rest, lab, "processes") {
		if (sscanf(row, "%ld %ld %ld %ld %ld %ld %31s %ld %79s", &p->pid, &p->resident,
			   &p->working_set, &p->fault_rate, &p->quota, &p->vtime, p->state,
			   &p->faults, p->comm) != 9)
			die("bad line in processes: %s", row);
		if (p->pid == pid)
			return true;
	}
	return false;
}

const char *lab_resident(const struct lab *lab, const struct lab_file *file)
{
	bool *resident = calloc(file->pages, sizeof(*resident));
	struct lab_frame frame;
	const char *list = "";
	char *row, *rest;

	must(resident);
	for_each_row(row, rest, lab, "frame_table") {
		parse_frame(row, &frame);
		if (frame.file != file->ino)
			continue;
		must(frame.page < file->pages);
		resident[frame.page] = true;
	}
	for (long page = 0; page < file->pages; page++)
		if (resident[page])
			list = format("%s%s%ld", list, *list ? " " : "", page);
	free(resident);
	return list;
}

struct lab_file lab_create(const struct lab *lab, const char *name, long pages)
{
	struct lab_file file = { .pages = pages };
	struct stat st;

	file.fd = open(lab_path(lab, name), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	must(file.fd >= 0);
	must(!ftruncate(file.fd, pages * PAGE));
	must(!fstat(file.fd, &st));
	file.ino = st.st_ino;
	file.map = mmap(NULL, pages * PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, file.fd, 0);
	must(file.map != MAP_FAILED);
	return file;
}

struct lab_file lab_create_filled(const struct lab *lab, const char *name, long pages,
				  uint64_t seed)
{
	struct lab_file file = lab_create(lab, name, pages);

	pattern_fill(file.map, 0, pages, seed);
	return file;
}

void lab_close(struct lab_file *file)
{
	must(!munmap(file->map, file->pages * PAGE));
	must(!close(file->fd));
}

void lab_evict_all(const struct lab *lab)
{
	long pages = lab_stat(lab, "frames") * lab_stat(lab, "page_size") / PAGE;
	struct lab_file filler = lab_create(lab, "filler", pages);

	must(!madvise(filler.map, pages * PAGE, MADV_RANDOM));
	load_range(filler.map, 0, pages);
	lab_close(&filler);
	must(!unlink(lab_path(lab, "filler")));
}

int lab_policies(char names[][32], int max)
{
	char *line, *rest = read_text(LAB_DEBUGFS "/policies");
	int count = 0;

	while ((line = strtok_r(rest, "\n", &rest))) {
		must(count < max && sscanf(line, "%31s", names[count]) == 1);
		if (strcmp(names[count], "opt") && strncmp(names[count], "bpf-", strlen("bpf-")))
			count++;
	}
	return count;
}
