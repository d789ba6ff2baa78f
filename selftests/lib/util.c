// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <sched.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>

#include "util.h"

#define PAGE_WORDS	(PAGE / (long)sizeof(uint64_t))
#define GOLDEN		0x9e3779b97f4a7c15ULL

void die(const char *fmt, ...)
{
	char message[1024];
	va_list args;

	va_start(args, fmt);
	vsnprintf(message, sizeof(message), fmt, args);
	va_end(args);
	fprintf(stderr, "# %s\n", message);
	abort();
}

long now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

const char *format(const char *fmt, ...)
{
	static __thread char ring[16][1024];
	static __thread unsigned int next;
	char *text = ring[next++ % ARRAY_SIZE(ring)];
	va_list args;

	va_start(args, fmt);
	must(vsnprintf(text, sizeof(ring[0]), fmt, args) < (int)sizeof(ring[0]));
	va_end(args);
	return text;
}

char *read_text(const char *path)
{
	static __thread size_t room;
	static __thread char *text;
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	size_t size = 0;
	ssize_t got;

	if (fd < 0)
		die("open %s: %m", path);
	do {
		if (room - size < 2 * PAGE) {
			room = 2 * room + 4 * PAGE;
			text = realloc(text, room);
			must(text);
		}
		got = read(fd, text + size, room - size - 1);
		if (got < 0)
			die("read %s: %m", path);
		size += got;
	} while (got);
	close(fd);
	text[size] = '\0';
	return text;
}

int try_write_text(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	int err;

	if (fd < 0)
		return -errno;
	err = error_of(write(fd, text, strlen(text)));
	close(fd);
	return -err;
}

void write_text(const char *path, const char *text)
{
	int err = try_write_text(path, text);

	if (err)
		die("write \"%s\" to %s: %s", text, path, strerror(-err));
}

long text_value(const char *text, const char *name)
{
	size_t len = strlen(name);
	const char *at;

	for (at = strstr(text, name); at; at = strstr(at + 1, name))
		if ((at == text || at[-1] == '\n') && (at[len] == ' ' || at[len] == ':'))
			return strtol(at + len + 1, NULL, 10);
	die("no line for %s", name);
}

void run_on(int cpu)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(cpu, &cpus);
	must(!sched_setaffinity(0, sizeof(cpus), &cpus));
}

pid_t spawn(void)
{
	pid_t parent = getpid(), pid;

	fflush(NULL);
	pid = fork();
	must(pid >= 0);
	if (!pid && (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != parent))
		_exit(1);
	return pid;
}

int reap(pid_t pid)
{
	int status;

	must(TEMP_FAILURE_RETRY(waitpid(pid, &status, 0)) == pid);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

char process_state(pid_t pid)
{
	return strrchr(read_text(format("/proc/%d/stat", pid)), ')')[2];
}

pid_t start_command(const char *command)
{
	char *argv[128], *word;
	pid_t pid = spawn();
	size_t argc = 0;

	if (pid)
		return pid;
	for (word = strtok(strdup(command), " "); word; word = strtok(NULL, " ")) {
		must(argc + 1 < ARRAY_SIZE(argv));
		argv[argc++] = word;
	}
	must(argc);
	argv[argc] = NULL;
	execvp(argv[0], argv);
	die("%s: %m", argv[0]);
}

int run_command(const char *command)
{
	return reap(start_command(command));
}

void *shared_memory(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	must(memory != MAP_FAILED);
	return memory;
}

/* SplitMix64, for which every state is a good seed. */
uint64_t random_next(uint64_t *state)
{
	uint64_t mixed = *state += GOLDEN;

	mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9ULL;
	mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111ebULL;
	return mixed ^ mixed >> 31;
}

uint64_t random_below(uint64_t *state, uint64_t limit)
{
	return random_next(state) % limit;
}

static uint64_t pattern_word(long index, uint64_t seed)
{
	return (index + 1 + (seed << 40)) * GOLDEN;
}

void pattern_fill(void *base, long first, long pages, uint64_t seed)
{
	uint64_t *words = base;

	for (long i = first * PAGE_WORDS; i < (first + pages) * PAGE_WORDS; i++)
		words[i] = pattern_word(i, seed);
}

bool pattern_holds(const void *base, long first, long pages, uint64_t seed)
{
	const uint64_t *words = base;

	for (long i = first * PAGE_WORDS; i < (first + pages) * PAGE_WORDS; i++) {
		if (words[i] == pattern_word(i, seed))
			continue;
		fprintf(stderr, "# page %ld, word %ld: %#lx, not %#lx\n", i / PAGE_WORDS,
			i % PAGE_WORDS, words[i], pattern_word(i, seed));
		return false;
	}
	return true;
}

bool all_bytes(const void *buf, size_t size, int byte)
{
	const unsigned char *bytes = buf;

	return !size || (bytes[0] == (unsigned char)byte && !memcmp(bytes, bytes + 1, size - 1));
}

char load(const void *base, long page)
{
	return __atomic_load_n((const char *)base + page * PAGE, __ATOMIC_SEQ_CST);
}

void store(void *base, long page, char value)
{
	__atomic_store_n((char *)base + page * PAGE, value, __ATOMIC_RELEASE);
}

void load_range(const void *base, long first, long pages)
{
	while (pages--)
		load(base, first++);
}

static __thread sigjmp_buf escape;

static void escape_access(int signal)
{
	siglongjmp(escape, signal);
}

static int access_signal(void *base, long page, const char *value)
{
	struct sigaction action = { .sa_handler = escape_access }, bus, segv;
	int signal;

	sigaction(SIGBUS, &action, &bus);
	sigaction(SIGSEGV, &action, &segv);
	signal = sigsetjmp(escape, 1);
	if (!signal && value)
		store(base, page, *value);
	else if (!signal)
		load(base, page);
	sigaction(SIGBUS, &bus, NULL);
	sigaction(SIGSEGV, &segv, NULL);
	return signal;
}

int load_signal(const void *base, long page)
{
	return access_signal((void *)base, page, NULL);
}

int store_signal(void *base, long page, char value)
{
	return access_signal(base, page, &value);
}
