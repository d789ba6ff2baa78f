/* SPDX-License-Identifier: GPL-2.0 */
/* PAGELAB_POLICY(), for each way to build a policy.  Include <pagelab/policy.h>. */
#ifndef PAGELAB_REGISTER_H
#define PAGELAB_REGISTER_H

struct module;

int pl_register_policy(const struct pl_policy_ops *ops, struct module *owner);
void pl_unregister_policy(const struct pl_policy_ops *ops);

#if defined(PL_BUILTIN)

#define PAGELAB_POLICY(id)						\
	extern const struct pl_policy_ops pl_policy_##id;		\
	const struct pl_policy_ops pl_policy_##id

#elif defined(__KERNEL__)

#include <linux/device.h>
#include <linux/module.h>

#define PAGELAB_POLICY(id)						\
	static const struct pl_policy_ops pl_policy_##id;		\
	module_driver(pl_policy_##id, pl_register_plugin, pl_unregister_policy); \
	MODULE_DESCRIPTION("pagelab policy " #id);			\
	MODULE_LICENSE("GPL");						\
	static const struct pl_policy_ops pl_policy_##id

#define pl_register_plugin(ops)	pl_register_policy(ops, THIS_MODULE)

#else

#define PAGELAB_POLICY(id)						\
	static const struct pl_policy_ops pl_policy_##id;		\
	static void __attribute__((constructor)) pl_register_##id(void)	\
	{								\
		pl_register_policy(&pl_policy_##id, NULL);		\
	}								\
	static const struct pl_policy_ops pl_policy_##id

#endif

#endif /* PAGELAB_REGISTER_H */
