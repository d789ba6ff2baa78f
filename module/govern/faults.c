// SPDX-License-Identifier: GPL-2.0
#include <linux/cpuhotplug.h>
#include <linux/perf_event.h>
#include <trace/events/pagelab.h>

#include "core/runtime/record.h"
#include "govern/faults.h"
#include "govern/tracer.h"

enum { FAULT_BEGAN, FAULT_MINOR, FAULT_MAJOR, NR_EVENTS };

/**
 * struct listeners - the events of one arena
 * @faults: whose they are
 * @node: for CPU hotplug
 * @newcomers: CPUs that have come online, and need new events
 * @work: makes those, since perf takes the hotplug lock to do so
 * @error: the last that it met
 * @tracer: see tracer.c
 * @events: for each CPU
 */
struct listeners {
	struct faults *faults;
	struct hlist_node node;
	struct cpumask newcomers;
	struct work_struct work;
	int error;
	struct tracer *tracer;
	struct perf_event *events[][NR_EVENTS];
};

static enum cpuhp_state hotplug_state;
static struct perf_event *spares[NR_EVENTS];

static bool current_is_member(struct faults *faults)
{
	bool member;

	rcu_read_lock();
	member = current->mm && spaces_have(faults->spaces, current);
	rcu_read_unlock();
	return member;
}

static void fault_began(struct perf_event *event, struct perf_sample_data *data,
			struct pt_regs *regs)
{
	struct listeners *listeners = event->overflow_handler_context;

	if (trace_pagelab_fault_enabled() && current_is_member(listeners->faults))
		tracer_fault_began(listeners->tracer, data->addr);
}

static void fault_ended(struct perf_event *event, struct perf_sample_data *data,
			struct pt_regs *regs)
{
	struct listeners *listeners = event->overflow_handler_context;
	struct faults *faults = listeners->faults;
	struct fault fault = {
		.mm = current->mm,
		.addr = data->addr & PAGE_MASK,
		.ip = current_user_ip(),
		.tgid = current->tgid,
		.time = jiffies,
		.major = event->attr.config == PERF_COUNT_SW_PAGE_FAULTS_MAJ,
	};

	if (!current_is_member(faults))
		return;
	if (fault.major) {
		count(faults->spaces->arena, COUNT_FAULTS, 1);
		count(faults->spaces->arena, COUNT_PAGE_INS, 1);
	}
	if (trace_pagelab_fault_enabled())
		tracer_fault_ended(listeners->tracer, fault.addr, fault.major);

	/* If the queue is full, the next scan finds the page. */
	raw_spin_lock(&faults->lock);
	if (!kfifo_put(&faults->queue, fault))
		WRITE_ONCE(faults->spaces->census_due, true);
	raw_spin_unlock(&faults->lock);
	faults->queued(faults);
}

static void stop_listening(struct listeners *listeners, unsigned int cpu)
{
	int i;

	for (i = 0; i < NR_EVENTS && listeners->events[cpu][i]; i++) {
		perf_event_release_kernel(listeners->events[cpu][i]);
		listeners->events[cpu][i] = NULL;
	}
}

static struct perf_event *make_event(int which, unsigned int cpu, struct listeners *listeners)
{
	static const u64 configs[NR_EVENTS] = {
		[FAULT_BEGAN] = PERF_COUNT_SW_PAGE_FAULTS,
		[FAULT_MINOR] = PERF_COUNT_SW_PAGE_FAULTS_MIN,
		[FAULT_MAJOR] = PERF_COUNT_SW_PAGE_FAULTS_MAJ,
	};
	struct perf_event_attr attr = {
		.type = PERF_TYPE_SOFTWARE,
		.size = sizeof(attr),
		.config = configs[which],
		.sample_period = 1,
		.sample_type = PERF_SAMPLE_ADDR,
		.disabled = !listeners,
	};

	return perf_event_create_kernel_counter(&attr, cpu, NULL,
						which == FAULT_BEGAN ? fault_began : fault_ended,
						listeners);
}

/*
 * The kernel patches its fault handler whenever the first event of a kind comes or the
 * last goes, and QEMU's emulator can crash on that if a second CPU runs.  So one of
 * each stays, switched off.  scripts/vm loads the module before it starts that CPU.
 */
static void keep_spares(unsigned int cpu)
{
	struct perf_event *event;
	int i;

	for (i = 0; i < NR_EVENTS; i++) {
		event = READ_ONCE(spares[i]) ? NULL : make_event(i, cpu, NULL);
		if (!IS_ERR_OR_NULL(event) && cmpxchg(&spares[i], NULL, event))
			perf_event_release_kernel(event);
	}
}

static int start_listening(struct listeners *listeners, unsigned int cpu)
{
	struct perf_event *event;
	int i;

	keep_spares(cpu);
	for (i = 0; i < NR_EVENTS; i++) {
		event = make_event(i, cpu, listeners);
		if (IS_ERR(event))
			return PTR_ERR(event);
		listeners->events[cpu][i] = event;
	}
	return 0;
}

/* An event ends with its CPU, and does not come back with it. */
static void welcome_newcomers(struct work_struct *work)
{
	struct listeners *listeners = container_of(work, struct listeners, work);
	const char *name = listeners->faults->spaces->arena->name;
	int cpu, err;

	for_each_possible_cpu(cpu) {
		if (!cpumask_test_and_clear_cpu(cpu, &listeners->newcomers))
			continue;
		stop_listening(listeners, cpu);
		err = start_listening(listeners, cpu);
		if (err && cpu_online(cpu))
			listeners->error = refuse(name, err,
						  "cannot count the page faults of CPU %d (%pe)",
						  cpu, ERR_PTR(err));
	}
}

static int cpu_came_online(unsigned int cpu, struct hlist_node *node)
{
	struct listeners *listeners = container_of(node, struct listeners, node);

	cpumask_set_cpu(cpu, &listeners->newcomers);
	schedule_work(&listeners->work);
	return 0;
}

/* Call faults_ignore() even if this fails. */
int faults_listen(struct faults *faults, struct spaces *spaces, void (*queued)(struct faults *))
{
	struct listeners *listeners;
	int err;

	/* Waking an agent takes spinlocks, which sleep there, and a perf event cannot. */
	if (IS_ENABLED(CONFIG_PREEMPT_RT))
		return refuse(spaces->arena->name, -EOPNOTSUPP,
			      "a PREEMPT_RT kernel cannot be governed in place; use --memory heap");
	faults->spaces = spaces;
	faults->queued = queued;
	raw_spin_lock_init(&faults->lock);
	INIT_KFIFO(faults->queue);

	listeners = kvzalloc(struct_size(listeners, events, nr_cpu_ids), GFP_KERNEL);
	if (!listeners)
		return -ENOMEM;
	listeners->tracer = tracer_create(spaces);
	if (!listeners->tracer) {
		kvfree(listeners);
		return -ENOMEM;
	}
	listeners->faults = faults;
	INIT_WORK(&listeners->work, welcome_newcomers);
	err = cpuhp_state_add_instance(hotplug_state, &listeners->node);
	if (err) {
		tracer_destroy(listeners->tracer);
		kvfree(listeners);
		return err;
	}
	faults->listeners = listeners;
	flush_work(&listeners->work);
	return listeners->error;
}

/* Once this returns, no handler is running. */
void faults_ignore(struct faults *faults)
{
	struct listeners *listeners = faults->listeners;
	int cpu;

	if (!listeners)
		return;
	cpuhp_state_remove_instance(hotplug_state, &listeners->node);
	cancel_work_sync(&listeners->work);
	for_each_possible_cpu(cpu)
		stop_listening(listeners, cpu);
	synchronize_rcu();
	tracer_destroy(listeners->tracer);
	kvfree(listeners);
}

int __init faults_module_init(void)
{
	int state = cpuhp_setup_state_multi(CPUHP_AP_ONLINE_DYN, "pagelab:faults", cpu_came_online,
					    NULL);

	if (state < 0)
		return state;
	hotplug_state = state;
	if (num_online_cpus() == 1)
		keep_spares(cpumask_first(cpu_online_mask));
	return 0;
}

void faults_module_exit(void)
{
	int i;

	cpuhp_remove_multi_state(hotplug_state);
	for (i = 0; i < NR_EVENTS; i++)
		if (spares[i])
			perf_event_release_kernel(spares[i]);
}
