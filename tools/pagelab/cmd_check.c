// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/command.h"
#include "base/parse.h"
#include "base/util.h"
#include "check/live.h"
#include "check/rules.h"
#include "output/table.h"
#include "policy/bpf.h"
#include "policy/plugin.h"

static const char help[] =
"Usage: pagelab check POLICY[,POLICY...] [OPTION...]\n"
"\n"
"Put policies through what the module can do to them, in user space, where a crash\n"
"or an endless loop does no harm.  Each rule is tried with sampled R bits and with\n"
"every reference.  POLICY is a name, a plug-in's file, or all.  The exit status is\n"
"1 if a rule is broken.  FILE.bpf.c is put to the verifier and then tried in real\n"
"arenas, so that needs root and the module.\n"
"\n"
"  --timeout S    CPU seconds after which a rule counts as hung (default 5)\n"
"  --csv, --json  the form of the results\n"
"\n"
"Example: pagelab check examples/gclock.c\n";

static void __noreturn try_rule(const struct rule *rule, const struct policy_spec *spec,
				bool exact, int out, rlim_t seconds)
{
	setrlimit(RLIMIT_CORE, &(struct rlimit){});
	setrlimit(RLIMIT_CPU, &(struct rlimit){ seconds, seconds + 1 });
	dup2(out, STDOUT_FILENO);
	rule->check(spec, exact);
	_exit(0);
}

/* NULL if @spec keeps @rule, or else what happened, for the caller to free. */
static char *breach(const struct rule *rule, const struct policy_spec *spec, bool exact,
		    rlim_t seconds)
{
	const char *mode = exact ? "exact" : "sampled";
	int out = memfd_create("verdict", 0), status;
	char said[256] = "it called exit()";
	ssize_t length;
	pid_t pid;

	pid = out < 0 ? -1 : fork();
	if (!pid)
		try_rule(rule, spec, exact, out, seconds);
	if (pid < 0 || waitpid(pid, &status, 0) < 0)
		die_errno("cannot run a check");
	length = pread(out, said, sizeof(said) - 1, 0);
	close(out);
	if (length > 0)
		said[length] = '\0';

	if (!status)
		return NULL;
	if (WIFEXITED(status))
		return xasprintf("%s: %s", mode, said);
	if (WTERMSIG(status) == SIGXCPU)
		return xasprintf("%s: it hung", mode);
	return xasprintf("%s: it crashed (%s)", mode, strsignal(WTERMSIG(status)));
}

/* Frees @cause.  Returns whether the rule is broken. */
static bool add_row(struct table *table, const char *policy, const char *rule, const char *summary,
		    char *cause)
{
	bool broken = cause;

	table_text(table, policy);
	table_text(table, rule);
	table_text(table, broken ? "FAIL" : "ok");
	table_text(table, cause ?: summary);
	free(cause);
	return broken;
}

/* This and the next return the number of rules broken. */
static unsigned int check(struct table *table, const struct policy_spec *spec, rlim_t seconds)
{
	unsigned int broken = 0;
	const struct rule *rule;

	for (rule = rules; rule->name; rule++)
		broken += add_row(table, spec->label, rule->name, rule->summary,
				  breach(rule, spec, false, seconds) ?:
				  breach(rule, spec, true, seconds));
	return broken;
}

static unsigned int check_bpf(struct table *table, const struct policy_spec *spec)
{
	bool was_loaded = bpf_is_loaded(spec->ops->name);
	const struct live_rule *rule;
	char name[POLICY_LABEL_MAX];
	unsigned int broken = 0;

	if (arena_check_module())
		die("%s is in BPF, and is checked in the module; but %s", spec->label, arena_error());
	if (add_row(table, spec->label, "verifier", "the kernel takes it",
		    plugin_load(spec->path, name, sizeof(name)) ? xstrdup("it is not loaded") : NULL))
		return 1;
	for (rule = live_rules; rule->name; rule++)
		broken += add_row(table, spec->label, rule->name, rule->summary,
				  live_breach(rule, spec->label, false) ?:
				  live_breach(rule, spec->label, true));
	if (!was_loaded)
		plugin_unload(name);
	return broken;
}

static int run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "timeout", required_argument, NULL, 't' },
		TABLE_LONG_OPTIONS,
		{}
	};
	enum table_format format = TABLE_TEXT;
	struct policy_spec *specs;
	unsigned int broken = 0;
	struct table *table;
	rlim_t seconds = 5;
	size_t count, i;
	int opt;

	while ((opt = command_getopt(argc, argv, "", options)) != -1)
		if (!table_option(&format, opt))
			seconds = parse_count("--timeout", optarg, 1, 86400);
	if (argc - optind != 1)
		die_usage("name a policy, or several with commas between");

	specs = policy_parse_list(argv[optind], &count);
	table = table_new("policy,rule,result,detail");
	for (i = 0; i < count; i++)
		broken += specs[i].ops->victim ? check(table, &specs[i], seconds) :
						 check_bpf(table, &specs[i]);
	table_print(table, format, stdout);
	table_free(table);
	free(specs);
	if (broken)
		note("%u of the checks failed", broken);
	return broken ? EXIT_FAILURE : 0;
}

COMMAND(check, "test that a policy keeps the rules of the interface", help, run);
