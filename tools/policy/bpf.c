// SPDX-License-Identifier: GPL-2.0
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <glob.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <sys/vfs.h>
#include <unistd.h>
#include <zlib.h>

#include <pagelab/policy.h>
#include <uapi/pagelab_bpf.h>

#include "base/klog.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "bpf.h"

#define DEBUGFS	"/sys/kernel/debug/pagelab"

bool bpf_verbose;

/* libbpf's warnings, which have the verifier's log among them. */
static struct {
	FILE *stream;
	char *text;
	size_t size;
} said;

static __printf(2, 0) int listen_to(enum libbpf_print_level level, const char *format, va_list args)
{
	return level == LIBBPF_WARN ? vfprintf(bpf_verbose ? stderr : said.stream, format, args) : 0;
}

/*
 * The log has "; source @ file:line" before the instructions of each line, which begin
 * with their number.  What follows the last of those is the complaint.
 */
static void show_refusal(const char *path, char *log)
{
	const char *source = NULL, *complaint[4];
	size_t count = 0;
	char *line, *place;

	while ((line = strsep(&log, "\n")) && strncmp(line, "processed ", strlen("processed ")) &&
	       !strstr(line, "-- END PROG LOAD LOG")) {
		if (*line == ';')
			source = line + 2;
		if (*line == ';' || line[strspn(line, "0123456789")] == ':')
			count = 0;
		else if (*line && count < ARRAY_SIZE(complaint))
			complaint[count++] = line;
	}
	place = source ? strrchr(source, '@') : NULL;
	if (place)
		note("%s: the verifier refuses this line:\n    %.*s", place + 2,
		     (int)(place - 1 - source), source);
	else
		note("%s: the verifier refuses it:", path);
	for (size_t i = 0; i < count; i++)
		fprintf(stderr, "  %s\n", complaint[i]);
	if (count && strstr(complaint[count - 1], "bpf_loop"))
		fputs("  Loop with pl_for(), which the module can end.\n", stderr);
	fputs("  pagelab plugin load --verbose shows the whole log.\n", stderr);
}

/* The module's own reason is the best, if it gave one.  Returns -1. */
static int explain(const char *path, const char *reason, int error)
{
	static const char start[] = "-- BEGIN PROG LOAD LOG --\n";
	char *log;

	fflush(said.stream);
	log = strstr(said.text, start);
	if (reason)
		note("%s: %s", path, reason);
	else if (log)
		show_refusal(path, log + strlen(start));
	else if (said.size)
		note("%s: %.*s", path, (int)strcspn(said.text, "\n"), said.text);
	else
		note("%s: %s", path, strerror(error));
	return -1;
}

/* Gives the object, and the map of its PAGELAB_POLICY() in @policy; or NULL. */
static struct bpf_object *open_object(const char *path, const char *file, struct bpf_map **policy)
{
	struct bpf_object *object;
	unsigned int count = 0;
	struct bpf_map *map;

	if (said.stream)
		fclose(said.stream);
	free(said.text);
	said.stream = open_memstream(&said.text, &said.size);
	if (!said.stream)
		die("out of memory");
	libbpf_set_print(listen_to);

	object = bpf_object__open_file(file, NULL);
	if (!object) {
		explain(path, NULL, errno);
		return NULL;
	}
	bpf_object__for_each_map(map, object) {
		if (!strncmp(bpf_map__name(map), "pl_policy_", strlen("pl_policy_"))) {
			*policy = map;
			count++;
		}
	}
	if (count == 1 && bpf_map__value_size(*policy) == sizeof(struct pagelab_ops))
		return object;
	note("%s needs one PAGELAB_POLICY(), from this release's <pagelab/bpf.h>", path);
	bpf_object__close(object);
	return NULL;
}

#define TEXT_OF(array)	xasprintf("%.*s", (int)sizeof(array), array)

const struct pl_policy_ops *bpf_describe(const char *path, const char *file)
{
	const struct pagelab_ops *theirs;
	struct bpf_object *object;
	struct pl_policy_ops *ops;
	struct bpf_map *policy;
	size_t size;

	object = open_object(path, file, &policy);
	if (!object)
		return NULL;
	theirs = bpf_map__initial_value(policy, &size);
	ops = xcalloc(1, sizeof(*ops));
	ops->name = TEXT_OF(theirs->name);
	ops->summary = TEXT_OF(theirs->summary);
	ops->flags = theirs->flags & PL_BPF_EXACT;
	for (size_t i = 0; i < PL_BPF_PARAMS && *theirs->params[i].name; i++) {
		const struct pl_bpf_param *param = &theirs->params[i];

		ops->params[i] = (struct pl_param){
			TEXT_OF(param->name), TEXT_OF(param->help), param->def, param->min, param->max
		};
	}
	bpf_object__close(object);
	return ops;
}

static const char *missing_support(void)
{
	unsigned int major, minor;
	struct utsname system;
	struct statfs pins;

	if (!uname(&system) && sscanf(system.release, "%u.%u", &major, &minor) == 2 &&
	    major * 100 + minor < 611)
		return "policies in BPF need Linux 6.11 or later";
	if (geteuid())
		return "loading a policy needs root";
	if (access("/sys/kernel/btf/vmlinux", F_OK))
		return "policies in BPF need a kernel with CONFIG_DEBUG_INFO_BTF";
	if (access("/sys/kernel/btf/pagelab", F_OK))
		return "the module was built without BTF: install pahole, and build it again";
	if (statfs("/sys/fs/bpf", &pins) || pins.f_type != BPF_FS_MAGIC)
		return "nothing is mounted on /sys/fs/bpf: mount -t bpf none /sys/fs/bpf";
	return NULL;
}

/* The link is named for the object's contents, so that the same one is not loaded twice. */
static char *link_path(const char *file, const char *name)
{
	FILE *in = fopen(file, "re");
	unsigned char buffer[BUFSIZ];
	unsigned long crc = 0;
	size_t length;

	while (in && (length = fread(buffer, 1, sizeof(buffer), in)))
		crc = crc32(crc, buffer, length);
	if (!in || ferror(in) | fclose(in))
		die_errno("%s", file);
	return xasprintf(BPF_PINS "/%s/link-%08lx", name, crc);
}

/* Does one of the module's files that match @pattern have @name between these? */
static bool mentioned(const char *pattern, const char *before, const char *name, const char *after)
{
	char *wanted = xasprintf("%s%s%s", before, name, after), text[SYSFILE_MAX];
	glob_t files = {};
	bool found = false;

	glob(pattern, 0, NULL, &files);
	for (size_t i = 0; i < files.gl_pathc; i++)
		found |= !sysfile_read(files.gl_pathv[i], text, sizeof(text)) && strstr(text, wanted);
	globfree(&files);
	free(wanted);
	return found;
}

/* Removing the link's pin would detach it too, but only later. */
int bpf_unload(const char *name)
{
	char *folder = xasprintf(BPF_PINS "/%s", name), *pattern = xasprintf("%s/*", folder);
	glob_t pins = {};
	int err;

	glob(pattern, 0, NULL, &pins);
	for (size_t i = 0; i < pins.gl_pathc; i++) {
		int fd = strstr(pins.gl_pathv[i] + strlen(folder), "/link-") ?
			 bpf_obj_get(pins.gl_pathv[i]) : -1;

		if (fd >= 0) {
			bpf_link_detach(fd);
			close(fd);
		}
		unlink(pins.gl_pathv[i]);
	}
	err = rmdir(folder) && errno != ENOENT;
	if (err)
		note("cannot unload %s: %s", name, strerror(errno));
	globfree(&pins);
	free(pattern);
	free(folder);
	return -err;
}

static int pin(struct bpf_object *object, struct bpf_link *link, const char *link_pin,
	       const char *name)
{
	struct bpf_map *map;
	int err;

	mkdir(BPF_PINS, 0700);
	err = bpf_link__pin(link, link_pin);
	bpf_object__for_each_map(map, object) {
		char *path = xasprintf(BPF_PINS "/%s/%s", name, bpf_map__name(map));

		if (!err && !bpf_map__is_internal(map) &&
		    bpf_map__type(map) != BPF_MAP_TYPE_STRUCT_OPS)
			err = bpf_obj_pin(bpf_map__fd(map), path);
		free(path);
	}
	return err;
}

/* An older version stays until the verifier has passed this one. */
static int install(const char *path, const char *file, const char *name, const char *link_pin)
{
	struct bpf_link *link = NULL;
	struct bpf_object *object;
	struct bpf_map *policy;
	int log, err;

	object = open_object(path, file, &policy);
	if (!object)
		return -1;
	log = klog_watch();
	err = bpf_object__load(object) ?: bpf_unload(name);
	if (!err) {
		link = bpf_map__attach_struct_ops(policy);
		err = link ? pin(object, link, link_pin, name) : -errno;
	}
	if (err) {
		explain(path, klog_reason(log, NULL, 0), -err);
		if (link)
			bpf_unload(name);
	}
	if (log >= 0)
		close(log);
	bpf_link__destroy(link);
	bpf_object__close(object);
	return err ? -1 : 0;
}

int bpf_load(const char *path, const char *file, const char *name)
{
	const char *missing = missing_support();
	char *link_pin;
	int err = -1;

	if (missing) {
		note("cannot load %s: %s", path, missing);
		return -1;
	}
	link_pin = link_path(file, name);
	/* Another program may have detached it, and left the pin. */
	if (!access(link_pin, F_OK) && mentioned(DEBUGFS "/policies", "\n", name, " "))
		err = 0;
	else if (bpf_is_loaded(name) && mentioned(DEBUGFS "/*/policy", "[", name, "]"))
		note("the loaded %s is in use: switch its arenas to another policy, or unload it", name);
	else
		err = install(path, file, name, link_pin);
	free(link_pin);
	return err;
}
