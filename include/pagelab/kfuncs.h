/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a policy in BPF can call.  It has these through <pagelab/bpf.h>.
 *
 * Frames go by number.  The module keeps each on one of the policy's lists: a new one
 * is the newest of list 0, and one that is removed leaves its list.  Every call checks
 * its arguments, and after a wrong one the arena goes over to clock.
 */
#ifndef PAGELAB_KFUNCS_H
#define PAGELAB_KFUNCS_H

#include <uapi/pagelab_bpf.h>

#ifdef __KERNEL__
#define __ksym
#endif

/* As their namesakes in <pagelab/policy.h>. */
bool bpf_pl_referenced(struct pl_bpf *pol, __u32 frame) __ksym;
bool bpf_pl_test_and_clear_referenced(struct pl_bpf *pol, __u32 frame) __ksym;
bool bpf_pl_test_and_clear_reuse(struct pl_bpf *pol, __u32 frame) __ksym;
bool bpf_pl_modified(struct pl_bpf *pol, __u32 frame) __ksym;
bool bpf_pl_evictable(struct pl_bpf *pol, __u32 frame) __ksym;
__u32 bpf_pl_frame_age(struct pl_bpf *pol, __u32 frame) __ksym;
__u32 bpf_pl_neighbour(struct pl_bpf *pol, __u32 frame, int offset) __ksym;
bool bpf_pl_schedule_write(struct pl_bpf *pol, __u32 frame) __ksym;
__u32 bpf_pl_writes_pending(struct pl_bpf *pol) __ksym;

/* A frame's page, and a number that the policy keeps with it, which starts as 0. */
__u64 bpf_pl_page(struct pl_bpf *pol, __u32 frame) __ksym;
__u64 bpf_pl_value(struct pl_bpf *pol, __u32 frame) __ksym;
void bpf_pl_set_value(struct pl_bpf *pol, __u32 frame, __u64 value) __ksym;

/* Lists, from 0 to PL_BPF_LISTS - 1.  These move the frame there from wherever it was. */
void bpf_pl_make_newest(struct pl_bpf *pol, __u32 list, __u32 frame) __ksym;
void bpf_pl_make_oldest(struct pl_bpf *pol, __u32 list, __u32 frame) __ksym;
__u32 bpf_pl_list_of(struct pl_bpf *pol, __u32 frame) __ksym;
__u32 bpf_pl_length(struct pl_bpf *pol, __u32 list) __ksym;

/* These give PL_BPF_NONE if there is no such frame. */
__u32 bpf_pl_oldest(struct pl_bpf *pol, __u32 list) __ksym;
__u32 bpf_pl_newest(struct pl_bpf *pol, __u32 list) __ksym;
__u32 bpf_pl_newer(struct pl_bpf *pol, __u32 frame) __ksym;
__u32 bpf_pl_older(struct pl_bpf *pol, __u32 frame) __ksym;

/* The oldest that can be evicted.  Older ones are in use, and become the newest. */
__u32 bpf_pl_oldest_evictable(struct pl_bpf *pol, __u32 list) __ksym;

/*
 * Ghosts: pages that were evicted, each with a number.  start makes room for them,
 * and returns the result.  Adding one drops the oldest, so that at most @keep remain.
 * In insert, taking a page's ghost gives its number, or -1 if it had none at its miss.
 */
int bpf_pl_ghosts_init(struct pl_bpf *pol, __u32 room) __ksym;
void bpf_pl_ghost_add(struct pl_bpf *pol, __u64 page, __u32 value, __u32 keep) __ksym;
__s64 bpf_pl_ghost_take(struct pl_bpf *pol, __u64 page) __ksym;

/* Behind pl_for(). */
int bpf_iter_pl_new(struct bpf_iter_pl *it, struct pl_bpf *pol, __u64 times) __ksym;
__u32 *bpf_iter_pl_next(struct bpf_iter_pl *it) __ksym;
void bpf_iter_pl_destroy(struct bpf_iter_pl *it) __ksym;

#endif /* PAGELAB_KFUNCS_H */
