// SPDX-License-Identifier: GPL-2.0
#include "base/util.h"
#include "bpf.h"

bool bpf_verbose;

static int left_out(const char *what)
{
	note("%s: this pagelab was built without libbpf 1.4 or later; %s", what,
	     "run scripts/setup bpf, and then make");
	return -1;
}

const struct pl_policy_ops *bpf_describe(const char *path, const char *object)
{
	left_out(path);
	return NULL;
}

int bpf_load(const char *path, const char *object, const char *name)
{
	return left_out(path);
}

int bpf_unload(const char *name)
{
	return left_out(name);
}
