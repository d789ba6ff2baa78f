// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "model.h"

void model_create(struct modelled *m, const struct lab *lab, const char *name)
{
	m->file = lab_create(lab, name, FILE_PAGES);
	m->model = shared_memory(sizeof(*m->model));
	m->model->size = FILE_MAX;
	m->model->next_size = FILE_MAX;
	m->locks = memfd_create("locks", MFD_CLOEXEC);
	must(m->locks >= 0);
}

void model_join(struct modelled *m)
{
	m->locks = open(format("/proc/self/fd/%d", m->locks), O_RDWR);
	must(m->locks >= 0);
}

static void set_lock(struct modelled *m, short type, long pos, long len)
{
	struct flock lock = { .l_type = type, .l_start = pos, .l_len = len };

	must(!fcntl(m->locks, F_OFD_SETLKW, &lock));
}

static __noreturn void wrong_byte(const struct modelled *m, long pos, char found, const char *how)
{
	die("wrong byte by %s: file %ld of size %ld, page %ld + %ld: %#hhx, not %#hhx or %#hhx",
	    how, m->file.ino, m->model->size, pos / PAGE, pos % PAGE, found, m->model->now[pos],
	    m->model->next[pos]);
}

static void settle_size(struct modelled *m)
{
	struct model *model = m->model;
	long a = model->size, b = model->next_size;
	struct stat st;

	must(!fstat(m->file.fd, &st));
	if ((st.st_size < a && st.st_size < b) || (st.st_size > a && st.st_size > b))
		die("file %ld has size %ld, not from %ld to %ld", m->file.ino, st.st_size, a, b);
	model->size = st.st_size;
	model->next_size = st.st_size;
}

static void settle_bytes(struct modelled *m, long pos, long len)
{
	static char found[FILE_ROOM];
	struct model *model = m->model;

	memset(found, 0, len);
	must(pread(m->file.fd, found, len, pos) >= 0);
	for (long i = 0; i < len; i++)
		if (found[i] != model->now[pos + i] && found[i] != model->next[pos + i])
			wrong_byte(m, pos + i, found[i], "a read after a kill");
	memcpy(model->next + pos, found, len);
	memcpy(model->now + pos, found, len);
}

long model_lock(struct modelled *m, long pos, long len)
{
	struct model *model = m->model;

	set_lock(m, F_WRLCK, pos, len);
	settle_size(m);
	if (memcmp(model->now + pos, model->next + pos, len))
		settle_bytes(m, pos, len);
	if (pos >= model->size)
		return 0;
	return pos + len > model->size ? model->size - pos : len;
}

void model_unlock(struct modelled *m)
{
	set_lock(m, F_UNLCK, 0, 0);
}

void model_commit(struct modelled *m, long pos, long len)
{
	memcpy(m->model->now + pos, m->model->next + pos, len);
	m->model->size = m->model->next_size;
}

void model_check(const struct modelled *m, long pos, long len, const char *bytes, const char *how)
{
	if (!memcmp(bytes, m->model->now + pos, len))
		return;
	for (long i = 0; i < len; i++)
		if (bytes[i] != m->model->now[pos + i])
			wrong_byte(m, pos + i, bytes[i], how);
	die("file %ld: a byte from %ld on was wrong by %s, and then right", m->file.ino, pos, how);
}
