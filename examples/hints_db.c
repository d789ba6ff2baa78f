// SPDX-License-Identifier: GPL-2.0
/*
 * A database in memory that looks up recent orders, and now and then scans them all.
 * It tells hints.bpf.c when it scans.  With --silent, or without that policy, it does not.
 *
 *	cc -O2 -o hints_db examples/hints_db.c -lsqlite3
 *	pagelab compare --policy clock,examples/hints.bpf.c -- ./hints_db
 */
#include <err.h>
#include <linux/bpf.h>
#include <sqlite3.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define MAP	"/sys/fs/bpf/pagelab/hints/scanning"
#define ROUNDS	6

static sqlite3 *db;
static int map = -1;

static void mark_scan(uint32_t scanning)
{
	uint32_t key = 0;
	union bpf_attr attr;

	memset(&attr, 0, sizeof(attr));
	attr.map_fd = map;
	attr.key = (uintptr_t)&key;
	attr.value = (uintptr_t)&scanning;
	if (map >= 0 && syscall(SYS_bpf, BPF_MAP_UPDATE_ELEM, &attr, sizeof(attr)))
		err(1, MAP);
}

static void open_map(void)
{
	union bpf_attr attr;

	memset(&attr, 0, sizeof(attr));
	attr.pathname = (uintptr_t)MAP;
	map = syscall(SYS_bpf, BPF_OBJ_GET, &attr, sizeof(attr));
	if (map < 0)
		warn("giving no hints: " MAP);
}

static int print_row(void *unused, int count, char **values, char **names)
{
	return puts(values[0]) < 0;
}

static void run(const char *sql)
{
	if (sqlite3_exec(db, sql, print_row, NULL, NULL))
		errx(1, "%s", sqlite3_errmsg(db));
}

int main(int argc, char **argv)
{
	if (argc > 2 || (argc == 2 && strcmp(argv[1], "--silent")))
		errx(2, "the only option is --silent");
	if (argc == 1)
		open_map();
	if (sqlite3_open(":memory:", &db))
		errx(1, "cannot open a database");
	run("CREATE TABLE orders(id INTEGER PRIMARY KEY, note TEXT)");
	run("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)\n"
	    "INSERT INTO orders SELECT i, printf('%900d', i) FROM n");

	for (int round = 0; round < ROUNDS; round++) {
		run("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5000)\n"
		    "SELECT sum(length(note)) FROM n CROSS JOIN orders ON id = 20000 - i * 7919 % 8000");
		mark_scan(1);
		run("SELECT count(*) FROM orders WHERE substr(note, 900) = '7'");
		mark_scan(0);
	}
	return sqlite3_close(db);
}
