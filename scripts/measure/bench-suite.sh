# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2016,SC2154
#
# The suite of scripts/bench.  One rule sizes it: each workload has half as much
# memory again as it has frames.  Patterns make ten references for each page, and
# programs get an input that keeps a run to seconds under emulation.

WORKLOADS=(sqlite3 sort xz awk jq uniform zipf loop hot-scan phases)

# suite_run NAME OPTION... -- PROGRAM...
suite_run()
{
	compare "$1" --frames 66.67% --runs "${runs:-1}" --timeout 120 "${contest[@]}" "${@:2}"
}

measure_workload()
{
	case $1 in
	sqlite3)
		suite_run sqlite3 -- sqlite3 <"$root/examples/scans.sql"
		;;
	sort)
		numbers uniform 100000 100000 >input
		suite_run sort -- sort --parallel=1 --buffer-size=64M input
		;;
	xz)
		numbers zipf 10000 20000 >input
		suite_run xz -- xz -3 --threads=1 --stdout input
		;;
	awk)
		numbers zipf 100000 60000 >input
		suite_run awk -- mawk '{ seen[$1] = seen[$1] sprintf("%100d", NR % 7) }
			length(seen[$1]) > 1000 { seen[$1] = "" }
			END { for (key in seen) total += length(seen[key]); print total }' input
		;;
	jq)
		numbers uniform 1000 15000 | sed 's/.*/{"key": &, "name": "item &"}/' >input
		suite_run jq -- jq --slurp 'group_by(.key) | map(length) | max' input
		;;
	*)
		suite_run "$1" --files -- pagelab-workload "$1" --pages 3072 --refs 30720 --dir {}
		;;
	esac
}

# run_workloads OPTION...: compare with these options on each workload that was asked for.
run_workloads()
{
	local name contest=("$@")

	export LC_ALL=C
	for name in "${WORKLOADS[@]}"; do
		[[ -n $only && ,$only, != *,$name,* ]] || measure_workload "$name"
	done
	rm -f input
}

measure_suite()
{
	run_workloads --policy "${policies:-aging,clock,wsclock,adaptive},stock-lru,stock-mglru"
}

# A line for each workload and policy: workload, policy, frames, resident, read, ratio, result.
suite_rows()
{
	local name

	for name in "${WORKLOADS[@]}"; do
		[ ! -s "$name.json" ] || jq -r --arg name "$name" '.results[] |
			[$name, .policy, .frames, .resident, .pages_read, .vs_stock, .result] | @tsv' \
			"$name.json"
	done
}

# Workloads down and policies across.  A policy that failed a workload has no mean.
suite_ratios()
{
	awk -F '\t' -v OFS='\t' '
		!($2 in column) { column[$2] = ++columns; policy[columns] = $2 }
		!($1 in row) { row[$1] = ++rows; workload[rows] = $1 }
		{ ratio[row[$1], column[$2]] = $6 != "" && $7 !~ /differs/ ? $6 : "-" }
		END {
			line = "workload"
			for (c = 1; c <= columns; c++)
				line = line OFS policy[c]
			print line
			for (r = 1; r <= rows; r++) {
				line = workload[r]
				for (c = 1; c <= columns; c++) {
					line = line OFS ratio[r, c]
					failed[c] += ratio[r, c] == "-"
					sum[c] += failed[c] ? 0 : log(ratio[r, c])
				}
				print line
			}
			line = "geo. mean"
			for (c = 1; c <= columns; c++)
				line = line OFS (failed[c] ? "-" : exp(sum[c] / rows))
			print line
		}' rows
}

suite_plot()
{
	gnuplot --default-settings >"$plot" <<-EOF
		set terminal svg size 900,400 dynamic noenhanced font 'sans-serif,13' background 'white'
		set datafile separator tab
		set datafile missing '-'
		set title 'Pages read, against the better of stock LRU and MGLRU (lower is better)'
		set style data histogram
		set style histogram clustered gap 1.5
		set style fill solid noborder
		set border 3 linecolor '#444444'
		set tics nomirror out
		set xtics scale 0
		set grid ytics linetype 1 linecolor '#e4e4e4'
		set key below horizontal Left reverse samplen 1
		set xrange [-0.6:$(($(wc -l <ratios) - 2)).6]
		set yrange [0:*]
		set arrow from graph 0, first 1 to graph 1, first 1 nohead dashtype 2 front
		colours = '#9ecae1 #bdbdbd #e6c27a #0050a0 #009e73 #cc79a7 #d55e00 #555555'
		plot for [i = 2:$(head -n1 ratios | awk -F '\t' '{ print NF - 2 }')] 'ratios' \
			using i:xtic(1) title columnheader linecolor rgb word(colours, (i - 2) % 8 + 1)
	EOF
}

show_suite()
{
	local column

	suite_rows >rows
	suite_ratios >ratios
	awk -F '\t' 'NR == 1 { printf "%-10s %-12s %7s %8s %8s  %s\n",
			"workload", "policy", "frames", "resident", "read", "result" }
		{ printf "%-10s %-12s %7d %8d %8d  %s\n", $1 == last ? "" : $1, $2, $3, $4, $5, $7 }
		{ last = $1 }' rows
	printf '\nPages read, against the better stock reclaimer:\n'
	awk -F '\t' '{
		printf "%-10s", $1
		for (i = 2; i <= NF; i++)
			printf (NR == 1 || $i == "-" ? " %11s" : " %11.2f"), $i
		print ""
	}' ratios
	suite_plot
	echo "The plot is $plot."

	column=$(head -n1 ratios | tr '\t' '\n' | sed -n '/^adaptive$/{=;q}')
	[ -n "$column" ] || return 0
	target "adaptive: pages read against stock, geometric mean" \
		"$(tail -n1 ratios | cut -f"$column")" '<=' 0.75
	target "adaptive: pages read against stock, on its worst workload" \
		"$(sed '1d;$d' ratios | cut -f"$column" | sed 's/^-$/inf/' | sort -g | tail -n1)" '<=' 1.1
}
