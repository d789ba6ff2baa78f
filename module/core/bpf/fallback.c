// SPDX-License-Identifier: GPL-2.0
/*
 * Replacing a BPF policy with clock.  A policy fails in the middle of a call, under
 * arena->lock, where it cannot be switched.  So a work item does that afterwards.
 */
#include <linux/delay.h>

#include "core/bpf/bpf.h"

#define FALLBACK	"clock"
#define RETRY_MS	10

static void note_failure(struct arena *arena, const struct pl_policy_ops *ops, const char *why)
{
	struct control *control = arena_control(arena);

	if (control->failed_policy == ops)
		return;
	control->failed_policy = ops;
	snprintf(control->failure, sizeof(control->failure), "%s: %s", ops->name, why);
	count(arena, COUNT_POLICY_FAILURES, 1);
	pr_warn("pagelab: %s: policy %s; " FALLBACK " takes over\n", arena->name, control->failure);
}

/* Replace the policy if it has failed or is @detached.  False if it is still in use. */
static bool replace(struct arena *arena, const struct pl_policy_ops *detached)
{
	struct control *control = arena_control(arena);
	const struct pl_policy_ops *ops;
	bool due, done;

	mutex_lock(&control->lock);
	mutex_lock(&arena->lock);
	ops = READ_ONCE(arena->engine.ops);
	if (ops && ops == detached && !arena->dying)
		note_failure(arena, ops, "it was detached");
	due = ops && (ops == detached || ops == control->failed_policy);
	if (!due)
		control->failed_policy = NULL;
	mutex_unlock(&arena->lock);

	/* An arena that is ending will stop its policy itself. */
	done = !due || (!arena->dying && !arena_set_policy(arena, FALLBACK));
	if (due && done) {
		mutex_lock(&arena->lock);
		control->failed_policy = NULL;
		mutex_unlock(&arena->lock);
	}
	mutex_unlock(&control->lock);
	if (due && done)
		debugfs_refresh_params(arena);
	return done;
}

/* Once this returns, no arena uses @ops, which is no longer in the registry. */
void fallback_from(const struct pl_policy_ops *ops)
{
	struct arena *arena;
	u64 serial = 0;

	while ((arena = arena_get_next(&serial))) {
		while (!replace(arena, ops))
			msleep(RETRY_MS);
		arena_put(arena);
	}
}

static void replace_failed(struct work_struct *work)
{
	fallback_from(NULL);
}

static DECLARE_WORK(fallback_work, replace_failed);

/* A policy that is not running yet, or no longer, has nothing to be replaced. */
void instance_fail(struct instance *instance, const char *format, ...)
{
	struct pl_partition *partition = instance_partition(instance);
	char why[120];
	va_list args;

	if (instance->failed)
		return;
	instance->failed = true;
	va_start(args, format);
	vsnprintf(why, sizeof(why), format, args);
	va_end(args);

	if (instance->running) {
		note_failure(engine_arena(partition->engine), partition->ops, why);
		queue_work(system_long_wq, &fallback_work);
	} else {
		pr_warn("pagelab: %s: policy %s: %s\n", engine_arena(partition->engine)->name,
			partition->ops->name, why);
	}
}

void fallback_drain(void)
{
	flush_work(&fallback_work);
}
