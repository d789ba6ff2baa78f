// SPDX-License-Identifier: GPL-2.0
/* The "frame_table" and "processes" files: a line for each frame, and for each process. */
#include <linux/string_helpers.h>

#include "core/debugfs/debugfs.h"

/* Position 0 is the header, and frame N is at N + 1. */
static void *frame_table_at(struct seq_file *m, loff_t *pos)
{
	struct pl_frame *frame;
	u32 nr = *pos - 1;

	if (!*pos)
		return SEQ_START_TOKEN;
	frame = arena_next_frame(m->private, &nr);
	*pos = nr + 1;
	return frame;
}

static void *frame_table_start(struct seq_file *m, loff_t *pos)
{
	struct arena *arena = m->private;

	mutex_lock(&arena->lock);
	return frame_table_at(m, pos);
}

static void *frame_table_next(struct seq_file *m, void *v, loff_t *pos)
{
	++*pos;
	return frame_table_at(m, pos);
}

static void frame_table_stop(struct seq_file *m, void *v)
{
	struct arena *arena = m->private;

	mutex_unlock(&arena->lock);
}

static int frame_table_show(struct seq_file *m, void *v)
{
	struct arena *arena = m->private;
	const struct pl_policy_ops *ops = arena->engine.ops;
	struct pl_frame *frame = v;
	struct frame_facts facts;
	struct pl_member *owner;
	struct pl_policy *pol;
	char state[48] = "";
	unsigned int bits;

	if (v == SEQ_START_TOKEN) {
		seq_puts(m, "  frame     file       page   owner R M state            hand kind sharing pinned age\n");
		return 0;
	}
	owner = pl_engine_owner(&arena->engine, frame);
	pol = pl_engine_policy(&arena->engine, owner);
	facts = arena->ops->inspect(arena, frame);
	bits = frame->flags | (facts.referenced ? PL_R : 0);
	if (ops->show_frame && (frame->flags & PL_RESIDENT))
		ops->show_frame(pol, frame, state, sizeof(state) - 1);
	strreplace(state, ' ', '_');

	seq_printf(m, "%7u %8lu %10lu %7d %d %d %-16s %-4s %s %-7s %6d %u\n", frame->nr,
		   id_holder(frame->page), id_index(frame->page), member_pid(arena, owner),
		   !!(bits & PL_R), facts.dirty, *state ? state : "-",
		   ops->hand && ops->hand(pol) == frame ? "*" : "-",
		   facts.code ? "code" : "data", facts.shared ? "shared" : "private",
		   facts.pinned, pl_frame_age(pol, frame));
	return 0;
}

const struct seq_operations frame_table_sops = {
	.start = frame_table_start,
	.next = frame_table_next,
	.stop = frame_table_stop,
	.show = frame_table_show,
};

static const char *state_name(const struct member *member)
{
	if (member->held)
		return "held";
	return member->core.thrashing ? "thrashing" : "running";
}

static void show_comm(struct seq_file *m, struct pid *pid)
{
	struct task_struct *task = get_pid_task(pid, PIDTYPE_TGID);
	char comm[TASK_COMM_LEN] = "";

	if (task) {
		get_task_comm(comm, task);
		put_task_struct(task);
	}
	seq_escape_str(m, *comm ? comm : "-", ESCAPE_OCTAL | ESCAPE_NAP | ESCAPE_APPEND, " \\");
}

int members_show(struct seq_file *m, void *unused)
{
	struct arena *arena = m->private;
	struct member *member;
	unsigned int bucket;

	seq_puts(m, "    pid resident working_set fault_rate    quota      vtime state         faults comm\n");
	mutex_lock(&arena->lock);
	members_reap(arena);
	for_each_arena_member(member, bucket, arena) {
		const struct pl_member *core = &member->core;

		seq_printf(m, "%7d %8u %11u %10u %8u %10llu %-9s %10llu ", pid_vnr(member->pid),
			   core->resident, core->working_set, core->fault_rate, core->quota,
			   core->vtime, state_name(member), core->faults);
		show_comm(m, member->pid);
		seq_putc(m, '\n');
	}
	mutex_unlock(&arena->lock);
	return 0;
}
