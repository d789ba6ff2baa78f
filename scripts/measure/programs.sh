# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2016,SC2034
#
# Twelve real programs for scripts/bench.  On the host, input_NAME prints the seeded
# input of one.  In the guest, program_NAME COMMAND... puts the program after COMMAND.
#
# Each has about 50M, or less where that would take minutes under emulation.  The
# last four are set aside: no policy may be tuned on them or on their recordings.

TUNED_ON=(awk cc1 convert jq python3 sort sqlite3 xz)
SET_ASIDE=(diff perl xmllint zstd)

# numbers PATTERN RANGE COUNT: seeded input, one number a line.
numbers()
{
	pagelab-workload "$1" --pages "$2" --refs "$3" --writes 0 --trace | tail -n "$3"
}

input_awk() { numbers zipf 200000 70000; }
program_awk()
{
	"$@" mawk '{ seen[$1] = seen[$1] sprintf("%1200d", NR % 7) }
		length(seen[$1]) > 12000 { seen[$1] = "" }
		END { for (key in seen) total += index(seen[key], "6"); print total }' awk.in
}

input_cc1()
{
	numbers uniform 1000 500 | mawk '{
		printf "struct s%d { int a[%d]; long b; };\n", NR, $1 + 8
		printf "long f%d(struct s%d *p, int n) { long t = 0;\n", NR, NR
		printf "\tfor (int i = 0; i < n; i++) t += p->a[i & 7] * %d + (t >> 3);\n", $1
		printf "\treturn t > p->b ? t : f%d((void *)p, n - 1); }\n", $1 % NR + 1 }'
}
program_cc1() { "$@" "$(gcc -print-prog-name=cc1)" -quiet -o - cc1.in; }

input_convert() { :; }
program_convert()
{
	"$@" convert -limit thread 1 -size 1400x1400 gradient:red-blue -roll +99+99 -transpose \
		-flip -negate -scale 1% txt:
}

input_jq() { numbers uniform 1000 50000; }
program_jq()
{
	"$@" jq --slurp 'map({key: ., name: "item", tags: [.]}) | (map(.tags[0]) | add),
		(group_by(.key) | map(length) | max)' jq.in
}

# A breadth-first search, twice, of a graph in which one edge in four goes far.
input_python3()
{
	cat <<-'END'
		from collections import deque
		n = 40000
		nodes = [([(i + 1) % n, (i + 7) % n, (i + 50) % n, i * 7919 % n if i % 4 == 0 else i],
		          bytearray(b"%d" % i).ljust(1000)) for i in range(n)]
		for start in 0, n // 2:
		    seen, queue, total = {start}, deque([start]), 0
		    while queue:
		        edges, label = nodes[queue.popleft()]
		        total += label[0]
		        for other in edges:
		            if other not in seen:
		                seen.add(other)
		                queue.append(other)
		    print(len(seen), total)
	END
}
program_python3() { "$@" python3 -S python3.in; }

input_sort() { numbers uniform 1000000 25000 | mawk '{ printf "%s %2000s\n", $1, NR }'; }
program_sort() { "$@" sort --parallel=1 --buffer-size=200M sort.in; }

input_sqlite3()
{
	cat <<-'END'
		CREATE TABLE orders(id INTEGER PRIMARY KEY, customer INTEGER, note TEXT);
		WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40000)
		INSERT INTO orders SELECT i, i * 7919 % 1000, printf('%-1200d', i) FROM n;
		CREATE INDEX by_customer ON orders(customer);
		SELECT sum(note) FROM orders WHERE customer < 100;
		UPDATE orders SET note = printf('%-1200d', -id) WHERE id % 50 = 0;
		SELECT count(*) FROM orders WHERE note > '5';
		SELECT max(note) + 0 FROM orders WHERE id > 30000;
		SELECT sum(note) FROM orders WHERE customer BETWEEN 50 AND 149;
		SELECT min(note) + 0 FROM orders;
	END
}
program_sqlite3() { "$@" sqlite3 :memory: '.read sqlite3.in'; }

input_xz() { numbers zipf 100000 80000; }
program_xz() { "$@" xz -3 --threads=1 --stdout xz.in; }

input_diff()
{
	numbers uniform 1000000 50000 | mawk '{ printf "%s %450s\n", $1, NR }' | tee diff.old |
		mawk '$1 % 200 == 1 { next } $1 % 200 == 2 { print "new" } 1'
}
program_diff() { "$@" diff diff.old diff.in; }

input_perl() { numbers zipf 100000 70000; }
program_perl()
{
	PERL_HASH_SEED=1 "$@" perl -ne 'chomp; push @{$index{"word$_"}}, "$. " x 100;
		END { $n += substr $_, 0, 5 for map @{$index{$_}}, sort keys %index; print "$n\n" }' \
		perl.in
}

input_xmllint()
{
	numbers uniform 1000 50000 | mawk 'BEGIN { print "<orders>" } END { print "</orders>" }
		{ printf "<order id=\"%d\"><who>%d</who><note>%-400d</note></order>\n", NR, $1, NR }'
}
program_xmllint()
{
	"$@" xmllint --xpath 'count(/*/order[who < 100]) + sum(/*/order[@id > 40000]/who)' xmllint.in
}

# Paragraphs that come back after long gaps, which is what --long is for.
input_zstd()
{
	numbers zipf 20000 16000 | mawk '{ srand($1)
		for (i = 0; i < 40; i++) printf "%-99.9f\n", rand() }'
}
program_zstd() { "$@" zstd -1 --long=26 --single-thread --no-asyncio --stdout zstd.in; }
