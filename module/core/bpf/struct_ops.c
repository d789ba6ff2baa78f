// SPDX-License-Identifier: GPL-2.0
/* The rules by which the verifier judges a policy, and its coming and going. */
#include <linux/bpf_verifier.h>
#include <linux/module.h>

#include "core/bpf/bpf.h"
#include "core/bpf/struct_ops.h"

static DEFINE_MUTEX(adapters_lock);
static LIST_HEAD(adapters);

/* The module's types, and among them struct pl_bpf. */
static const struct btf *own_btf;
static const struct btf_type *view_type;

static int policy_init(struct btf *btf)
{
	own_btf = btf;
	return 0;
}

/* The module has no other struct_ops, and no other kfuncs. */
static int filter_kfunc(const struct bpf_prog *prog, u32 kfunc_id)
{
	return prog->type == BPF_PROG_TYPE_STRUCT_OPS && prog->aux->attach_btf == own_btf ?
	       0 : -EACCES;
}

static const struct bpf_func_proto *get_func_proto(enum bpf_func_id id, const struct bpf_prog *prog)
{
	const struct bpf_func_proto *proto;

	switch (id) {
	/* Each can repeat code more often than the verifier has seen; see long_loop(). */
	case BPF_FUNC_loop:
	case BPF_FUNC_for_each_map_elem:
	case BPF_FUNC_user_ringbuf_drain:
	case BPF_FUNC_find_vma:
	case BPF_FUNC_tail_call:
		return NULL;
	default:
		/* Those that sleep read a process's memory, which may be in the arena. */
		proto = bpf_base_func_proto(id, prog);
		return proto && !proto->might_sleep ? proto : NULL;
	}
}

static int check_write(struct bpf_verifier_log *log, const struct bpf_reg_state *reg, int off,
		       int size)
{
	if (btf_type_by_id(reg->btf, reg->btf_id) == READ_ONCE(view_type) &&
	    off >= offsetof(struct pl_bpf, data) && off + size <= offsetofend(struct pl_bpf, data))
		return SCALAR_VALUE;
	bpf_log(log, "a policy may write only to pol->data\n");
	return -EACCES;
}

static const struct bpf_verifier_ops verifier_ops = {
	.get_func_proto = get_func_proto,
	.is_valid_access = bpf_tracing_btf_ctx_access,
	.btf_struct_access = check_write,
};

/*
 * Nothing can interrupt a program, and the verifier bounds only the paths that it walks
 * to their end.  So pl_for() must be its only way to take a longer one.
 */
static const char *long_loop(const struct bpf_prog *prog)
{
	const struct bpf_insn *insn;
	u32 i;

	for (insn = prog->insnsi; insn < prog->insnsi + prog->len; insn++) {
		if (insn->code == (BPF_JMP | BPF_JCOND))
			return "can_loop or cond_break";
		if (insn->code == (BPF_JMP | BPF_CALL) && insn->src_reg == BPF_PSEUDO_KFUNC_CALL &&
		    !insn->off)
			return "bpf_for() or another of the kernel's own kfuncs";
	}
	for (i = 1; prog->aux->func_info_aux && i < prog->aux->func_info_cnt; i++)
		if (prog->aux->func_info_aux[i].linkage != BTF_FUNC_STATIC)
			return "a function that is not static";
	return NULL;
}

static const struct btf_type *target(const struct btf_type *pointer)
{
	return btf_type_by_id(own_btf, pointer->type);
}

static int policy_check_member(const struct btf_type *ops, const struct btf_member *member,
			       const struct bpf_prog *prog)
{
	const struct btf_type *operation = target(btf_type_by_id(own_btf, member->type));
	const char *loop = long_loop(prog);

	WRITE_ONCE(view_type, target(btf_type_by_id(own_btf, btf_params(operation)->type)));
	if (loop)
		return refuse("policy", -EINVAL,
			      "%s uses %s, whose time cannot be bounded; loop with pl_for()",
			      prog->aux->name, loop);
	return 0;
}

#define IS_TEXT(array)	memchr(array, '\0', sizeof(array))

/* Everything before the operations is plain data. */
static int policy_init_member(const struct btf_type *ops, const struct btf_member *member,
			      void *kdata, const void *udata)
{
	if (__btf_member_bit_offset(ops, member) / BITS_PER_BYTE >= offsetof(struct pagelab_ops, start))
		return 0;
	memcpy(kdata, udata, offsetof(struct pagelab_ops, start));
	return 1;
}

static int policy_validate(void *kdata)
{
	const struct pagelab_ops *programs = kdata;
	bool texts = IS_TEXT(programs->name) && IS_TEXT(programs->summary);
	int i;

	for (i = 0; i < PL_BPF_PARAMS; i++)
		texts &= IS_TEXT(programs->params[i].name) && IS_TEXT(programs->params[i].help);
	if (!texts)
		return refuse("policy", -EINVAL, "a name, the summary or a help text is too long");
	if (programs->flags & ~PL_BPF_EXACT)
		return refuse("policy", -EINVAL, "the only flag is PL_BPF_EXACT");
	return programs->victim ? 0 : refuse("policy", -EINVAL, "a policy in BPF needs victim");
}

static int policy_reg(void *kdata, struct bpf_link *link)
{
	struct adapter *adapter = kzalloc(sizeof(*adapter), GFP_KERNEL);
	int err;

	if (!adapter)
		return -ENOMEM;
	adapter_init(adapter, kdata);
	mutex_lock(&adapters_lock);
	err = pl_register_policy(&adapter->ops, THIS_MODULE);
	if (err)
		kfree(adapter);
	else
		list_add(&adapter->link, &adapters);
	mutex_unlock(&adapters_lock);
	return err;
}

/* This cannot be refused, and the programs are freed once it returns. */
static void policy_unreg(void *kdata, struct bpf_link *link)
{
	struct adapter *adapter;

	mutex_lock(&adapters_lock);
	list_for_each_entry(adapter, &adapters, link) {
		if (adapter->programs != kdata)
			continue;
		pl_unregister_policy(&adapter->ops);
		fallback_from(&adapter->ops);
		list_del(&adapter->link);
		kfree(adapter);
		break;
	}
	mutex_unlock(&adapters_lock);
}

/* Never called.  From these the kernel takes the signatures for control-flow integrity. */
static int pagelab_ops__start(struct pl_bpf *pol) { return 0; }
static void pagelab_ops__stop(struct pl_bpf *pol) { }
static void pagelab_ops__miss(struct pl_bpf *pol, u64 page) { }
static void pagelab_ops__insert(struct pl_bpf *pol, u32 frame) { }
static void pagelab_ops__hit(struct pl_bpf *pol, u32 frame) { }
static u32 pagelab_ops__victim(struct pl_bpf *pol, u64 incoming) { return 0; }
static void pagelab_ops__remove(struct pl_bpf *pol, u32 frame, bool evicted) { }
static void pagelab_ops__tick(struct pl_bpf *pol) { }
static u32 pagelab_ops__hand(struct pl_bpf *pol) { return 0; }

static struct pagelab_ops signatures = {
	.start = pagelab_ops__start,
	.stop = pagelab_ops__stop,
	.miss = pagelab_ops__miss,
	.insert = pagelab_ops__insert,
	.hit = pagelab_ops__hit,
	.victim = pagelab_ops__victim,
	.remove = pagelab_ops__remove,
	.tick = pagelab_ops__tick,
	.hand = pagelab_ops__hand,
};

static struct bpf_struct_ops policy_struct_ops = {
	.name = "pagelab_ops",
	.owner = THIS_MODULE,
	.verifier_ops = &verifier_ops,
	.cfi_stubs = &signatures,
	.init = policy_init,
	.check_member = policy_check_member,
	.init_member = policy_init_member,
	.validate = policy_validate,
	.reg = policy_reg,
	.unreg = policy_unreg,
};

/* All else works without these policies, and their loader says what is missing. */
void __init struct_ops_module_init(void)
{
	int err;

	if (!THIS_MODULE->btf_data_size)
		return;
	err = kfuncs_register(filter_kfunc) ?: register_bpf_struct_ops(&policy_struct_ops, pagelab_ops);
	if (err)
		pr_warn("pagelab: cannot take policies in BPF (%pe)\n", ERR_PTR(err));
}

void struct_ops_module_exit(void)
{
	fallback_drain();
}
