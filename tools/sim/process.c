// SPDX-License-Identifier: GPL-2.0
/* The processes of a trace.  As in an arena, one joins at its first reference. */
#include "base/util.h"
#include "internal.h"

void processes_add(struct sim *sim, const struct chunk *chunk)
{
	while (sim->nr_processes < chunk->nr_processes) {
		struct process *process = xcalloc(1, sizeof(*process));

		process->result.pid = chunk->pids[sim->nr_processes];
		INIT_LIST_HEAD(&process->frames);
		grow_array(sim->processes, sim->nr_processes);
		sim->processes[sim->nr_processes++] = process;
	}
}

void process_join(struct sim *sim, struct process *process)
{
	const struct sim_model *model = sim->model;
	unsigned int i;
	int err;

	process->core = (struct pl_member){};
	for (i = 0; i < model->nr_quotas; i++)
		if (model->quotas[i].pid == process->result.pid)
			process->core.fixed_quota = model->quotas[i].frames;
	err = pl_engine_join(&sim->engine, &process->core);
	if (err)
		die("process %u cannot join: %s", process->result.pid, strerror(-err));
	process->joined = true;
}

void process_take_stock(struct process *process)
{
	process->result.resident = process->core.resident;
	process->result.working_set = process->core.working_set;
	process->result.quota = process->core.quota;
}

void process_leave(struct sim *sim, struct process *process)
{
	pl_engine_leave(&sim->engine, &process->core);
	process->joined = false;
	process->swapped = false;
}

void processes_finish(struct sim *sim)
{
	u32 i;

	for (i = 0; i < sim->nr_processes; i++) {
		struct process *process = sim->processes[i];

		if (process->joined)
			process_take_stock(process);
		if (process->result.references && sim->observer && sim->observer->process)
			sim->observer->process(sim->observer, &process->result);
	}
}
