# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2016,SC2154
#
# The part of scripts/bench that measures policies in BPF.

prepare_bpf()
{
	local name

	for name in clock hints; do
		cp "$("$root/scripts/build-plugin" "$root/examples/$name.bpf.c")" $name.bpf.o
	done
	"${CC:-cc}" -O2 -o hints_db "$root/examples/hints_db.c" -lsqlite3
}

measure_bpf()
{
	local common=(--backing "$RAM_DISK" --frames 66% --runs "${runs:-3}")

	make_ram_disk 256
	race cost --backing "$RAM_DISK" --policy clock,clock.bpf.o --runs "${runs:-9}" -- \
		pagelab-workload uniform --refs 60000
	compare hinted "${common[@]}" --policy hints.bpf.o,clock,adaptive -- ./hints_db
	compare silent "${common[@]}" --policy hints.bpf.o -- ./hints_db --silent
}

show_bpf()
{
	show_races cost hinted silent
	printf 'With its hints the database reads %.2f times the pages that it does without.\n' \
		"$(jq -s 'map(.results[0].pages_read) | .[0] / .[1]' hinted.json silent.json)"
	target "a fault under clock: time in BPF against C" \
		"$(figure cost '.results | map(.seconds / .faults) | .[1] / .[0]')" '<=' 1.15
}
