// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "churn.h"

/* The first byte of a page counts the stores to it; the others hold the page's number. */
static bool page_right(const char *map, long page, char stores)
{
	return load(map, page) == stores && all_bytes(map + page * PAGE + 1, PAGE - 1, page);
}

static void run(struct churn *churn, const struct lab_file *file)
{
	char *stores = calloc(file->pages, 1), copy[PAGE];
	uint64_t rng = file->ino;

	while (!__atomic_load_n(&churn->stop, __ATOMIC_RELAXED)) {
		long page = random_below(&rng, file->pages);

		if (random_below(&rng, 2)) {
			if (store_signal(file->map, page, stores[page] + 1))
				churn->errors++;
			else
				stores[page]++;
		} else if (pread(file->fd, copy, PAGE, page * PAGE) == PAGE) {
			must(copy[0] == stores[page] && all_bytes(copy + 1, PAGE - 1, page));
		} else {
			must(errno == EIO);
			churn->errors++;
		}
		__atomic_fetch_add(&churn->accesses, 1, __ATOMIC_RELAXED);
	}
	for (long page = 0; page < file->pages; page++)
		must(page_right(file->map, page, stores[page]));
}

struct churn *churn_start(const struct lab *lab, const char *name, long pages)
{
	struct churn *churn = shared_memory(sizeof(*churn));
	struct lab_file file = lab_create(lab, name, pages);
	pid_t pid;

	for (long page = 0; page < pages; page++)
		memset(file.map + page * PAGE + 1, page, PAGE - 1);
	pid = spawn();
	if (!pid) {
		run(churn, &file);
		_exit(0);
	}
	churn->pid = pid;
	lab_close(&file);
	return churn;
}

void churn_goes_on(struct churn *churn)
{
	long goal = churn->accesses + 100;

	must(eventually(__atomic_load_n(&churn->accesses, __ATOMIC_RELAXED) >= goal));
}

long churn_stop(struct churn *churn)
{
	churn->stop = true;
	must(!reap(churn->pid));
	return churn->errors;
}
