// SPDX-License-Identifier: GPL-2.0
/*
 * Policies in BPF come and go under every arena.  Verifying one takes seconds, so most
 * are only attached anew; now and then one goes the whole way, through pagelab.
 */
#include <fcntl.h>
#include <glob.h>
#include <linux/bpf.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>

#include "torture.h"

#define ATTACH_STRUCT_OPS	44	/* BPF_STRUCT_OPS, which older headers lack */
#define WHOLE_LOAD_EVERY	40

static const struct {
	const char *object, *name;
} policies[] = { { "clock", "bpf-clock" }, { "s3fifo", "bpf-s3fifo" }, { "bad", "bpf-bad" } };

#define bpf(command, ...) \
	({ union bpf_attr attr; memset(&attr, 0, sizeof(attr)); __VA_ARGS__; \
	   syscall(SYS_bpf, command, &attr, sizeof(attr)); })

static void plugin(const char *verb, const char *operand)
{
	must(!run_command(format("pagelab plugin %s %s", verb, operand)));
}

/* Load a policy and unload it, but keep its programs. */
static int verified_map(const char *objects, int nr)
{
	glob_t pins;
	int link, map;

	plugin("load", format("%s/%s.bpf.o", objects, policies[nr].object));
	must(!glob(format("/sys/fs/bpf/pagelab/%s/link-*", policies[nr].name), 0, NULL, &pins));
	link = bpf(BPF_OBJ_GET, attr.pathname = (uintptr_t)pins.gl_pathv[0]);
	map = text_value(read_text(format("/proc/self/fdinfo/%d", link)), "map_id");
	map = bpf(BPF_MAP_GET_FD_BY_ID, attr.map_id = map);
	must(map >= 0);
	close(link);
	globfree(&pins);
	plugin("unload", policies[nr].name);
	return map;
}

/* Arenas come and go meanwhile.  Returns how many took it. */
static int tell_all(const char *file, const char *value)
{
	glob_t files = {};
	int took = 0;

	glob(format(LAB_DEBUGFS "/*/%s", file), 0, NULL, &files);
	for (size_t i = 0; i < files.gl_pathc; i++) {
		int fd = open(files.gl_pathv[i], O_WRONLY);

		took += write(fd, value, strlen(value)) > 0;
		close(fd);
	}
	globfree(&files);
	return took;
}

static void use(const char *name, uint64_t *rng, struct loader *loader)
{
	bool taken = tell_all("policy", name);

	if (taken && random_below(rng, 4))
		loader->made_to_fail += tell_all("params/fault", format("%lu", 1 + random_below(rng, 8)));
	usleep(random_below(rng, 400000));
	loader->detached += taken;
}

void load_policies(const char *objects, uint64_t seed, struct loader *loader)
{
	int maps[ARRAY_SIZE(policies)];

	must(freopen("/dev/null", "w", stdout));
	for (int nr = 0; nr < ARRAY_SIZE(policies); nr++)
		maps[nr] = verified_map(objects, nr);
	loader->ready = true;
	while (!__atomic_load_n(&loader->stop, __ATOMIC_RELAXED)) {
		int nr = random_below(&seed, ARRAY_SIZE(policies)), link;

		usleep(random_below(&seed, 400000));
		if (!random_below(&seed, WHOLE_LOAD_EVERY)) {
			plugin("load", format("%s/hints.bpf.o", objects));
			use("hints", &seed, loader);
			plugin("unload", "hints");
			loader->loads++;
			continue;
		}
		link = bpf(BPF_LINK_CREATE, attr.link_create.prog_fd = maps[nr],
			   attr.link_create.attach_type = ATTACH_STRUCT_OPS);
		must(link >= 0);
		use(policies[nr].name, &seed, loader);
		close(link);
	}
}
