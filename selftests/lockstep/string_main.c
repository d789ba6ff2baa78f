// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: string REFERENCES PAGES PROCESSES SEED
 *
 * Prints a reference string with something for every policy to act on: a hot
 * set that drifts, scans, loops, repeats, writes, and a few discards.
 */
#include <stdio.h>
#include <stdlib.h>

#include "../lib/util.h"

int main(int argc, char **argv)
{
	long references, pages, processes, page = 0, process = 1, cursor = 0;
	uint64_t seed;

	must(argc == 5);
	references = atol(argv[1]);
	pages = atol(argv[2]);
	processes = atol(argv[3]);
	seed = atol(argv[4]);

	for (long i = 0; i < references; i++) {
		long roll = random_below(&seed, 100), phase = i / 300;

		if (roll < 8)
			process = 1 + random_below(&seed, processes);
		else if (roll < 30 || (roll < 80 && phase % 4 == 3))
			page = cursor++ % (phase % 2 ? pages / 3 : pages);
		else if (roll < 80)
			page = (phase * 3 + random_below(&seed, pages / 6)) % pages;
		else
			page = random_below(&seed, pages);

		if (processes > 1)
			printf("%ld:", process);
		printf("%ld%s\n", page, random_below(&seed, 4) ? "" : "w");
		if (processes == 1 && !random_below(&seed, 200))
			printf("%ld!\n", (long)random_below(&seed, pages));
	}
	return 0;
}
