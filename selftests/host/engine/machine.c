// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "machine.h"
#include <pagelab/builtin.h>

const struct pl_policy_ops *const *const policies = pl_builtin;
const size_t nr_policies = ARRAY_SIZE(pl_builtin);

const struct pl_policy_ops *policy_named(const char *name)
{
	for_each_policy(at)
		if (!strcmp((*at)->name, name))
			return *at;
	die("there is no policy %s", name);
}

static struct pte *look(struct pl_engine *engine, struct pl_frame *frame)
{
	struct machine *machine = container_of(engine, struct machine, engine);

	machine->looks++;
	must(machine->ptes[frame->page].frame == frame);
	return &machine->ptes[frame->page];
}

static unsigned int sample(struct pl_engine *engine, struct pl_frame *frame)
{
	struct pte *pte = look(engine, frame);
	unsigned int bits = pte->bits;

	pte->bits &= ~PL_R;
	return bits;
}

static bool locked(struct pl_engine *engine, struct pl_frame *frame)
{
	return look(engine, frame)->locked;
}

static bool schedule_write(struct pl_engine *engine, struct pl_frame *frame)
{
	struct machine *machine = container_of(engine, struct machine, engine);

	machine->writing[machine->nr_writing++] = frame;
	return true;
}

struct machine *machine_new(const struct pl_policy_ops *ops, u32 frames, bool sampled)
{
	static const struct pl_host_ops host = {
		.sample = sample,
		.locked = locked,
		.schedule_write = schedule_write,
	};
	struct machine *machine = calloc(1, sizeof(*machine));
	int tau = pl_param_find(ops, "tau");
	u64 param[PL_MAX_PARAMS];

	must(machine);
	machine->sampled = sampled;
	pl_param_defaults(ops, param);
	if (tau >= 0)
		param[tau] = 2;
	/* The module's frames are larger than the simulator's. */
	must(!pl_engine_init(&machine->engine, &host, sizeof(struct pl_frame) + 8 * sampled, frames));
	must(!pl_engine_set_policy(&machine->engine, ops, param, false));
	return machine;
}

void machine_free(struct machine *machine)
{
	pl_engine_destroy(&machine->engine);
	free(machine);
}

void machine_tick(struct machine *machine)
{
	struct pl_engine *engine = &machine->engine;

	for (u32 nr = 0; nr < engine->nr_frames; nr++) {
		struct pl_frame *frame = pl_engine_frame(engine, nr);

		if ((frame->flags & PL_RESIDENT) && machine->ptes[frame->page].bits) {
			pl_engine_touch(engine, frame, machine->ptes[frame->page].bits);
			machine->ptes[frame->page].bits = 0;
		}
	}
	for (u32 id = 0; id < engine->nr_ids; id++)
		if (engine->members[id])
			engine->members[id]->vtime++;
	pl_engine_tick(engine);
}

static void finish_writes(struct machine *machine)
{
	while (machine->nr_writing) {
		struct pl_frame *frame = machine->writing[--machine->nr_writing];

		machine->ptes[frame->page].bits &= ~PL_M;
		pl_engine_cleaned(&machine->engine, frame, true);
	}
}

long machine_evict(struct machine *machine, struct pl_member *member, u64 incoming)
{
	struct pl_frame *frame;

	do {
		frame = pl_engine_victim(&machine->engine, member, incoming);
		must(frame != PL_WAIT || machine->nr_writing);
		finish_writes(machine);
	} while (frame == PL_WAIT);
	if (!frame)
		return NO_VICTIM;

	must(machine->ptes[frame->page].frame == frame && !machine->ptes[frame->page].locked);
	machine->ptes[frame->page] = (struct pte){};
	pl_engine_free(&machine->engine, frame);
	return frame->page;
}

long machine_access(struct machine *machine, struct pl_member *member, const struct ref *ref)
{
	unsigned int bits = ref->write ? PL_R | PL_M : PL_R;
	struct pl_engine *engine = &machine->engine;
	struct pte *pte = &machine->ptes[ref->page];
	long victim = NO_VICTIM;
	struct pl_frame *frame;

	if (ref->tick)
		machine_tick(machine);
	engine->next_use = ref->next_use;
	if (!pte->frame) {
		member = member ?: &engine->nobody;
		machine->faults++;
		pl_engine_miss(engine, member, ref->page);
		while (!(frame = pl_engine_alloc(engine, member))) {
			victim = machine_evict(machine, member, ref->page);
			must(victim != NO_VICTIM || member->overdraft);
		}
		pte->frame = frame;
		pl_engine_insert(engine, frame, member, ref->page, bits);
	} else if (!machine->sampled || engine->exact) {
		pl_engine_touch(engine, pte->frame, bits);
	}
	if (machine->sampled && !engine->exact)
		pte->bits |= bits;
	return victim;
}

void make_string(struct ref *refs, u32 pages, uint64_t seed)
{
	u32 tick_every = 3 + random_below(&seed, 40), span = 1, base = 0;
	u64 last[MACHINE_PAGES];
	bool in_order = false;

	for (int i = 0; i < STRING_REFS; i++) {
		if (i % 200 == 0) {
			span = 1 + random_below(&seed, pages);
			base = random_below(&seed, pages);
			in_order = random_below(&seed, 2);
		}
		refs[i].page = (base + (in_order ? i % span : random_below(&seed, span))) % pages;
		if (!random_below(&seed, 8))
			refs[i].page = random_below(&seed, 3);
		refs[i].write = !random_below(&seed, 4);
		refs[i].tick = !random_below(&seed, tick_every);
	}
	memset(last, 0xff, sizeof(last));
	for (int i = STRING_REFS; i--;) {
		refs[i].next_use = last[refs[i].page];
		last[refs[i].page] = i;
	}
}
