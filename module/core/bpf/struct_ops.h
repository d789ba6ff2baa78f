/* SPDX-License-Identifier: GPL-2.0 */
/* The struct_ops through which policies in BPF come and go.  Kbuild says if there is one. */
#ifndef PAGELAB_BPF_STRUCT_OPS_H
#define PAGELAB_BPF_STRUCT_OPS_H

#ifdef PL_WITH_BPF
void struct_ops_module_init(void);
void struct_ops_module_exit(void);
#else
static inline void struct_ops_module_init(void)
{
}

static inline void struct_ops_module_exit(void)
{
}
#endif

#endif /* PAGELAB_BPF_STRUCT_OPS_H */
