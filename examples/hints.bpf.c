// SPDX-License-Identifier: GPL-2.0
/*
 * A policy that the application advises.  While the map "scanning" says that a database
 * is scanning a table, the pages that it faults in are of use only for a moment.  They
 * go first, so the scan does not drive out the rest, which are under a clock.
 * hints_db.c is such a database.
 */
#include <pagelab/bpf.h>

/* The newest pages of a scan are still being read. */
#define SCAN_KEEPS	16

enum { RING, SCANNED };

/* The application finds it as /sys/fs/bpf/pagelab/hints/scanning. */
struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, __u32);
} scanning SEC(".maps");

void PL_OP(hints_insert, struct pl_bpf *pol, __u32 frame)
{
	__u32 key = 0, *scan = bpf_map_lookup_elem(&scanning, &key);

	if (scan && *scan)
		bpf_pl_make_newest(pol, SCANNED, frame);
}

__u32 PL_OP(hints_victim, struct pl_bpf *pol, __u64 incoming)
{
	__u32 frame = PL_BPF_NONE, step;

	if (bpf_pl_length(pol, SCANNED) > SCAN_KEEPS)
		frame = bpf_pl_oldest_evictable(pol, SCANNED);
	if (frame != PL_BPF_NONE)
		return frame;

	pl_for(pol, step, bpf_pl_length(pol, RING)) {
		frame = bpf_pl_oldest(pol, RING);
		if (!bpf_pl_test_and_clear_referenced(pol, frame))
			break;
		bpf_pl_make_newest(pol, RING, frame);
	}
	frame = bpf_pl_oldest_evictable(pol, RING);
	return frame != PL_BPF_NONE ? frame : bpf_pl_oldest_evictable(pol, SCANNED);
}

PAGELAB_POLICY(hints) = {
	.name = "hints",
	.summary = "clock, but the pages of a scan that the application has marked go first",
	.insert = (void *)hints_insert,
	.victim = (void *)hints_victim,
};
