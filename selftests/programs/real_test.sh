#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Real programs, each in an arena well below its footprint, give the output of a plain run.
# shellcheck disable=SC2016

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

export LC_ALL=C

# expect_paging FRAMES: the summary of the run shows that the arena was far too small.
expect_paging()
{
	local pattern='([0-9]+) page-ins, ([0-9]+) page-outs, ([0-9]+) evictions'

	[[ $(<summary) =~ $pattern ]] || fail "no summary in: $(<summary)"
	note "${FUNCNAME[-4]#test_} in $1 frames: ${BASH_REMATCH[0]}"
	((BASH_REMATCH[1] > $1 && BASH_REMATCH[2] > $1 && BASH_REMATCH[3] > 2 * $1)) ||
		fail "too little paging: $(<summary)"
	[[ $(<summary) != *warning* ]] || fail "$(<summary)"
}

# same_output FRAMES [OPTION...] -- COMMAND...
same_output()
{
	local arguments=("$@")

	while [ "$1" != -- ]; do
		shift
	done
	"${@:2}" >plain
	pagelab run --frames "${arguments[@]}" >paged 2>summary || fail "status $?: $(<summary)"
	[ -s plain ] || fail "no output"
	cmp plain paged
	expect_paging "${arguments[0]}"
}

numbers()
{
	awk -v n="$1" 'BEGIN { for (i = 1; i <= n; i++) print (i * 7919) % 100003, i }'
}

test_sort()
{
	numbers 40000 >input
	same_output 128 --policy clock -- sort -S 16M input
}

test_sqlite3_on_a_disk()
{
	mkswap -q /dev/vdb
	same_output 256 --policy wsclock --backing /dev/vdb -- sqlite3 :memory: "
		CREATE TABLE t AS SELECT value AS id, printf('%0400d', value * 7919) AS text
			FROM generate_series(1, 10000);
		SELECT count(*), max(text) FROM t;
		SELECT sum(id) FROM t WHERE text LIKE '%77';"
}

test_python3()
{
	same_output 384 --policy aging -- /usr/bin/python3 -S -c '
import os, zlib
table = {i: str(i) * 40 for i in range(20000)}
if not os.fork():
    table.update((i, "child") for i in range(0, 20000, 50))
    os.write(1, b"%d\n" % sum(map(len, table.values())))
    os._exit(0)
os.wait()
print(zlib.crc32("".join(table.values()).encode()))'
}

test_xz_with_threads()
{
	# Varied text would scatter references over the hash tables, and take minutes.
	awk 'BEGIN { for (i = 0; i < 3000; i++) printf "%0999d\n", i / 100 }' >input
	same_output 256 --policy second-chance -- xz -0 -T2 -c input
}

test_bash_with_pipelines_and_subshells()
{
	same_output 96 --policy fifo -- bash -c '
		for ((i = 0; i < 1000; i++)); do printf -v "row[i]" "%01000d" $((i * i)); done
		(row[7]=subshell; echo "${row[7]}")
		printf "%s\n" "${row[@]}" | tr -d 0 | sort -n | tail -3
		echo "$(echo "${row[7]}" | cksum)" "${#row[@]}"
		cat <(echo "${row[999]: -6}")'
}

test_gcc()
{
	cat >source.c <<-'EOF'
	#include <stdio.h>
	int main(int argc, char **argv)
	{
		for (int i = 1; i < argc; i++)
			printf("%d %s\n", i, argv[i]);
		return 0;
	}
	EOF
	same_output 256 --policy clock -- sh -c 'gcc -O1 -c source.c && cat source.o'
}

test_exact_lru_with_one_page_mapped()
{
	numbers 1500 >input
	same_output 8 --policy lru -- sh -c 'sort -S 1M input | tail -5'
}

test_large_pages()
{
	numbers 40000 >input
	same_output 32 --set page_size=16K -- bash -c 'sort -S 16M input | (cksum)'
}

redis()
{
	redis-cli -s "$TMP/socket" "$@"
}

# start_redis [COMMAND PREFIX...]
start_redis()
{
	"$@" redis-server --port 0 --unixsocket "$TMP/socket" --save '' --dir "$TMP" \
		--enable-debug-command yes --logfile log 2>summary &
	server=$!
	until [ "$(redis ping 2>/dev/null)" = PONG ]; do
		kill -0 $server
		sleep 0.1
	done
}

stop_redis()
{
	redis shutdown nosave
	wait "$server"
}

# The writes follow BGSAVE down one connection, so they overlap the save, and
# none of them belongs in it.  Prints digests of the saved and the final data.
save_under_load()
{
	{
		echo 'DEBUG POPULATE 4000 key 1000'
		echo 'DEBUG DIGEST'
		echo 'CONFIG SET rdb-key-save-delay 100'
		echo BGSAVE
		awk 'BEGIN { for (i = 0; i < 1000; i++) print "APPEND key:" i * 37 % 4000, i }'
		echo 'DEBUG DIGEST'
	} | redis | grep -E '^[0-9a-f]{40}$'
	while [[ $(redis info persistence) = *rdb_bgsave_in_progress:1* ]]; do
		sleep 0.1
	done
	redis debug reload nosave
	redis debug digest
}

test_redis_with_bgsave_under_load()
{
	local digests

	defer eval 'kill $server 2>/dev/null; :'
	start_redis
	save_under_load >plain
	stop_redis
	rm dump.rdb

	start_redis pagelab run --frames 384 --policy clock --
	save_under_load >paged
	stop_redis

	cmp plain paged
	mapfile -t digests <paged
	expect_eq "${digests[3]}" "${digests[0]}" "digest of the saved data"
	[ "${digests[1]}" != "${digests[0]}" ] || fail "the load changed nothing"
	expect_paging 384
}

run_tests
