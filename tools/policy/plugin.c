// SPDX-License-Identifier: GPL-2.0
#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <pagelab/names.h>

#include "base/paths.h"
#include "base/util.h"
#include "bpf.h"
#include "catalog.h"
#include "plugin.h"

static struct opened {
	void *handle;
	const struct pl_policy_ops *ops;
} *opened;
static size_t nr_opened;

static bool ends_with(const char *name, const char *suffix)
{
	size_t length = strlen(name);

	return length >= strlen(suffix) && !strcmp(name + length - strlen(suffix), suffix);
}

bool plugin_is_bpf(const char *path)
{
	return ends_with(path, ".bpf.c") || ends_with(path, ".bpf.o");
}

bool plugin_is_path(const char *name)
{
	return ends_with(name, ".c") || ends_with(name, ".so") || plugin_is_bpf(name);
}

/* The absolute path of a plug-in's file, for the caller to free. */
static char *find_file(const char *path)
{
	char *full = realpath(path, NULL);
	struct stat st;

	if (!full || stat(full, &st) || access(full, R_OK))
		note("%s: %s", path, strerror(errno));
	else if (!S_ISREG(st.st_mode))
		note("%s is not a regular file", path);
	else
		return full;
	free(full);
	return NULL;
}

/* Run @argv, and return its first line of output if it succeeds. */
static char *output_of(char *const *argv)
{
	posix_spawn_file_actions_t actions;
	int ends[2], status = -1, err;
	char *line = NULL;
	size_t size = 0;
	FILE *output;
	pid_t pid;

	if (pipe2(ends, O_CLOEXEC))
		die_errno("pipe");
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
	err = posix_spawn(&pid, argv[0], &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	close(ends[1]);
	output = fdopen(ends[0], "r");
	if (err || !output)
		die("cannot run %s: %s", argv[0], strerror(err ?: errno));

	err = getline(&line, &size, output) < 0;
	fclose(output);
	waitpid(pid, &status, 0);
	if (err || status) {
		free(line);
		return NULL;
	}
	*strchrnul(line, '\n') = '\0';
	return line;
}

/* The path of a shared object or, with the policy's @name, of a module. */
static char *build(const char *path, const char *name, const char *kernel)
{
	char *script = path_data("scripts/build-plugin"), *source = find_file(path);
	char *product = NULL;

	if (source)
		product = output_of((char *[]){ script, source, (char *)name, (char *)kernel,
						NULL });
	if (source && !product)
		note("cannot build %s for the %s", path,
		     name || plugin_is_bpf(path) ? "kernel" : "simulator");
	free(script);
	free(source);
	return product;
}

static bool well_named(const char *path, const struct pl_policy_ops *ops)
{
	if (!pl_name_valid(ops->name))
		note("%s: a name is 1 to %d of a-z, 0-9, _ and -", path, PL_NAME_MAX);
	return pl_name_valid(ops->name);
}

/* Loading the object registers its policy, which then is the one after the @known. */
static const struct pl_policy_ops *adopt(const char *path, void *handle, size_t known)
{
	const struct pl_policy_ops *ops = policy_at(known);
	size_t i;

	for (i = 0; i < nr_opened; i++)
		if (opened[i].handle == handle)
			return opened[i].ops;
	if (!ops) {
		note("%s adds no policy: PAGELAB_POLICY() needs %s", path,
		     "insert, victim, remove (a prefetcher: miss) and a name that is not in use");
		return NULL;
	}
	if (!well_named(path, ops))
		return NULL;
	if (pl_name_yields(ops->name))
		note("%s takes the place of the built-in %s; rename it to have both", path, ops->name);
	grow_array(opened, nr_opened);
	opened[nr_opened++] = (struct opened){ handle, ops };
	return ops;
}

const struct pl_policy_ops *plugin_open(const char *path)
{
	const struct pl_policy_ops *ops;
	char *object = plugin_object(path);
	size_t known = 0;
	void *handle;

	if (!object)
		return NULL;
	if (plugin_is_bpf(path)) {
		ops = bpf_describe(path, object);
		free(object);
		return ops && well_named(path, ops) ? ops : NULL;
	}
	while (policy_at(known))
		known++;
	handle = dlopen(object, RTLD_NOW);
	free(object);
	if (handle)
		return adopt(path, handle, known);
	note("%s: %s", path, dlerror());
	return NULL;
}

int plugin_build(const char *path, const char *kernel, struct plugin *plugin)
{
	const struct pl_policy_ops *ops;

	if (ends_with(path, ".so")) {
		note("%s: a plug-in for the kernel is named by its .c file", path);
		return -1;
	}
	ops = plugin_open(path);
	if (!ops)
		return -1;
	plugin->name = ops->name;
	plugin->module = plugin_is_bpf(path) ? plugin_object(path) : build(path, ops->name, kernel);
	return plugin->module ? 0 : -1;
}

char *plugin_object(const char *path)
{
	static char *last_path, *last_object;

	/* One command asks several times, and under emulation each would take seconds. */
	if (!last_object || strcmp(path, last_path)) {
		free(last_path);
		free(last_object);
		last_path = xstrdup(path);
		last_object = ends_with(path, ".c") ? build(path, NULL, NULL) : find_file(path);
	}
	return last_object ? xstrdup(last_object) : NULL;
}

int plugin_prepare(const char *path, const char *kernel)
{
	struct plugin plugin;

	if (plugin_build(path, kernel ?: PLUGIN_GUEST_KERNEL, &plugin))
		return -1;
	free(plugin.module);
	return 0;
}

static char *module_name(const char *policy)
{
	char *name = xasprintf("pagelab_%s", policy), *dash;

	while ((dash = strchr(name, '-')))
		*dash = '_';
	return name;
}

int plugin_unload(const char *policy)
{
	char *module;
	int err;

	if (pl_name_valid(policy) && bpf_is_loaded(policy))
		return bpf_unload(policy);
	module = module_name(policy);
	err = syscall(SYS_delete_module, module, O_NONBLOCK) ? errno : 0;
	free(module);
	if (err == EWOULDBLOCK)
		note("the loaded %s is in use: switch its arenas to another policy", policy);
	else if (err == ENOENT)
		note("no plug-in named %s is loaded", policy);
	else if (err)
		note("cannot unload %s: %s", policy, strerror(err));
	return err ? -1 : 0;
}

/* A module's version is the digest in its path.  Returns 1 if it is loaded, -1 if another is. */
static int loaded(const struct plugin *plugin)
{
	char *module = module_name(plugin->name), version[64] = "";
	char *path = xasprintf("/sys/module/%s/version", module);
	FILE *file = fopen(path, "re");
	int same;

	free(path);
	free(module);
	if (!file)
		return 0;
	same = fscanf(file, "%63s", version) == 1 && strstr(plugin->module, version);
	fclose(file);
	return same ? 1 : -1;
}

static int insert(const struct plugin *plugin)
{
	int state = loaded(plugin), fd, err = 0;

	if (state > 0)
		return 0;
	if (state < 0 && plugin_unload(plugin->name))
		return -1;
	fd = open(plugin->module, O_RDONLY | O_CLOEXEC);
	if (fd < 0 || syscall(SYS_finit_module, fd, "", 0))
		err = errno;
	if (fd >= 0)
		close(fd);
	if (!err || (err == EEXIST && loaded(plugin) > 0))
		return 0;
	note("cannot load %s: %s%s", plugin->module, strerror(err),
	     err == EPERM ? "" : "; the kernel's log has the cause");
	return -1;
}

int plugin_load(const char *path, char *name, size_t size)
{
	struct plugin plugin;
	int err;

	if (access("/sys/module/pagelab", F_OK)) {
		note("cannot load %s: the pagelab module is not loaded", path);
		return -1;
	}
	if (plugin_build(path, NULL, &plugin))
		return -1;
	err = plugin_is_bpf(path) ? bpf_load(path, plugin.module, plugin.name) : insert(&plugin);
	snprintf(name, size, "%s", plugin.name);
	free(plugin.module);
	return err;
}
