// SPDX-License-Identifier: GPL-2.0
/* The long torture.  scripts/torture checks the arguments and runs this in a guest. */
#include <libgen.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "torture.h"

#define ROUND_MS	10000
#define GOVERN_S	20
#define HANG_S		300

static void hung(int signal)
{
	try_write_text("/proc/sysrq-trigger", "w");
	die("a round has hung; the blocked tasks are in the kernel log");
}

static bool governs(uint64_t seed)
{
	return seed % 4 == 1;
}

/* The path of a file in another area of the tests, for the caller to free. */
static char *beside(const char *file)
{
	char *self = realpath("/proc/self/exe", NULL), *path;

	must(self && asprintf(&path, "%s/../%s", dirname(self), file) > 0);
	free(self);
	return path;
}

/* 0 if the module cannot take policies in BPF. */
static pid_t start_loader(uint64_t seed, struct loader *loader)
{
	pid_t pid;

	if (access("/sys/kernel/btf/pagelab", F_OK)) {
		fputs("this module has no BTF, so no policy in BPF is tried\n", stderr);
		return 0;
	}
	pid = spawn();
	if (!pid) {
		load_policies(beside("bpf/objects"), seed, loader);
		_exit(0);
	}
	while (!__atomic_load_n(&loader->ready, __ATOMIC_RELAXED)) {
		must(process_state(pid) != 'Z');
		usleep(100000);
	}
	return pid;
}

static void govern_round(uint64_t seed)
{
	pid_t pid;

	fprintf(stderr, "seed %lu: governing arenas\n", seed);
	pid = spawn();
	if (!pid) {
		dup2(STDERR_FILENO, STDOUT_FILENO);
		execl(beside("govern/round.sh"), "round.sh", format("%lu", seed),
		      format("%d", GOVERN_S), NULL);
		die("govern/round.sh: %m");
	}
	must(!reap(pid));
}

/* The seed alone decides a round, so that any one can be run again. */
static void run_round(uint64_t seed, struct tally *tally)
{
	static const int page_sizes[] = { 1, 1, 1, 2, 4, 16, 64 };
	const char *kind = seed % 8 == 3 ? "fio" : seed % 8 == 7 ? "stress-ng" : "model";
	uint64_t rng = seed;
	struct shape shape;

	shape.disk = random_below(&rng, 3);
	shape.fixed_layout = !random_below(&rng, 4) && *kind != 's';
	shape.page_size = page_sizes[random_below(&rng, *kind == 'm' ? ARRAY_SIZE(page_sizes) : 5)];
	if (*kind != 'm') {
		shape.min_frames = 128;
		shape.max_frames = 1024 / shape.page_size;
	} else if (shape.page_size == 64 || !random_below(&rng, 5)) {
		shape.min_frames = 3;
		shape.max_frames = 8;
	} else {
		shape.min_frames = 24;
		shape.max_frames = 24 + 256 / shape.page_size;
	}
	fprintf(stderr, "seed %lu: %s, %s, %s layout, page_size %d, %d to %d frames\n", seed, kind,
		shape.disk ? "disk" : "RAM", shape.fixed_layout ? "static" : "dynamic",
		shape.page_size, shape.min_frames, shape.max_frames);

	if (*kind == 'f')
		fio_round(&shape, seed, tally);
	else if (*kind == 's')
		stress_round(&shape, seed, false, tally);
	else
		model_round(&shape, seed, ROUND_MS, tally);
}

static int run_for(long minutes, uint64_t seed)
{
	struct loader *loader = shared_memory(sizeof(*loader));
	pid_t loading = start_loader(seed, loader);
	long deadline = now_ms() + minutes * 60000, rounds = 0;
	struct memory before = {};
	struct tally tally = {};

	signal(SIGALRM, hung);
	do {
		alarm(HANG_S);
		if (governs(seed + rounds))
			govern_round(seed + rounds);
		else
			run_round(seed + rounds, &tally);
		/* The first round of either kind fills caches of the kernel's own. */
		if (!rounds || (rounds < 4 && governs(seed + rounds)))
			before = memory_now();
		must(!loading || process_state(loading) != 'Z');
		rounds++;
	} while (now_ms() < deadline);
	loader->stop = true;
	must(!loading || !reap(loading));

	printf("rounds %ld\noperations %ld\nkills %ld\nsetting_changes %ld\n", rounds,
	       tally.operations, tally.kills, tally.changes);
	printf("page_ins %ld\npage_outs %ld\n", tally.page_ins, tally.page_outs);
	if (loading)
		printf("bpf_loads %ld\nbpf_detached_in_use %ld\nbpf_made_to_fail %ld\n", loader->loads,
		       loader->detached, loader->made_to_fail);
	return !memory_kept(&before, true);
}

int main(int argc, char **argv)
{
	if (argc == 4 && !strcmp(argv[1], "minutes"))
		return run_for(atol(argv[2]), strtoull(argv[3], NULL, 10));
	if (argc != 3 || strcmp(argv[1], "cycles")) {
		fprintf(stderr, "usage: torture minutes N SEED | torture cycles N\n");
		return 2;
	}
	printf("cycles %s\n", argv[2]);
	return !module_cycles(atoi(argv[2]));
}
