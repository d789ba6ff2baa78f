// SPDX-License-Identifier: GPL-2.0
/* Changing an arena's settings, and reading its reports, while it is in use. */
#include <sys/mount.h>

#include "torture.h"

#define ONE_OF(rng, ...)						\
	({								\
		static const char *const __words[] = { __VA_ARGS__ };	\
									\
		__words[random_below(rng, ARRAY_SIZE(__words))];	\
	})

void steer(const struct lab *lab, const struct shape *shape, uint64_t *rng)
{
	char policies[64][32];
	long n;

	switch (random_below(rng, 16)) {
	case 0 ... 2:
		n = lab_policies(policies, ARRAY_SIZE(policies));
		lab_set(lab, "policy", "%s", policies[random_below(rng, n)]);
		break;
	case 3 ... 5:
		n = random_below(rng, shape->max_frames - shape->min_frames + 1);
		lab_set(lab, "frames", "%ld", shape->min_frames + n);
		break;
	case 6:
		lab_set(lab, "scope", "%s", ONE_OF(rng, "global", "global", "local", "pff"));
		break;
	case 7:
		lab_set(lab, "tick_ms", "%s", ONE_OF(rng, "0", "1", "5", "20"));
		break;
	case 8:
		lab_tick(lab);
		break;
	case 9:
		lab_set(lab, "window", "%s", ONE_OF(rng, "0", "0", "0", "1", "4", "64"));
		break;
	case 10:
		lab_set(lab, "readahead", "%s", ONE_OF(rng, "0", "2", "32"));
		lab_set(lab, "prefetcher", "%s", ONE_OF(rng, "sequential", "stride", "markov"));
		break;
	case 11:
		n = random_below(rng, lab_get(lab, "frames") / 3 + 1);
		lab_set(lab, "free_high", "%ld", n);
		lab_set(lab, "free_low", "%ld", n / 2);
		break;
	case 12:
		lab_set(lab, "fit", "%s", ONE_OF(rng, "first", "next", "best", "worst", "quick"));
		if (shape->fixed_layout)
			lab_set(lab, "compact", "1");
		break;
	case 13:
		lab_set(lab, "quota", "%s", ONE_OF(rng, "equal", "proportional"));
		lab_set(lab, "turn", "%s", ONE_OF(rng, "20", "100"));
		lab_set(lab, "thrash_rate", "%s", ONE_OF(rng, "10", "1000"));
		lab_set(lab, "load_control", "%s", ONE_OF(rng, "0", "1"));
		break;
	case 14:
		/* The static layout cannot shrink while a file lies at the end of the store. */
		n = random_below(rng, 64);
		must(!mount(NULL, lab->dir, NULL, MS_REMOUNT, format("size=%ldM", 128 + n)) ||
		     (shape->fixed_layout && errno == EINVAL));
		break;
	default:
		lab_frames(lab, NULL, 0);
		lab_process(lab, 0, NULL);
		lab_read(lab, ONE_OF(rng, "stats", "policy_state", "extents"));
	}
}
