# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2016,SC2154
#
# The part of scripts/bench that measures governing arenas, as bench-speed.sh does
# the mounted ones.  Both sides have the same program, cgroup limit and swap.

STOCK=stock-lru,stock-mglru

# in_place NAME POLICIES OPTION... -- PATTERN OPTION...: 48M in 32M, unless told otherwise.
in_place()
{
	compare "$1" --memory all --frames 32M --runs "${runs:-3}" --policy "$2" "${@:3}" \
		--pages 48M --time
}

# governed_cost MEGABYTES: as fault_cost.  The arena is read while the program has its pages.
governed_cost()
{
	local pid bytes=0 now

	say "govern: $1M"
	pagelab run -q --memory all --frames "$1M" --backing "$RAM_DISK" -- pagelab-workload uniform \
		--pages $(($1 * 5 / 4))M --refs 200000 --time 2>timing >/dev/null &
	pid=$!
	until ((bytes)) || ! kill -0 $pid; do
		sleep 0.2
		now=$(sed -n 's/^evictions //p' "/sys/kernel/debug/pagelab/gov-$pid-0/counters") || continue
		((now == 0)) ||
			bytes=$(sed -n 's/^metadata_bytes //p' "/sys/kernel/debug/pagelab/gov-$pid-0/stats")
	done 2>/dev/null
	wait $pid || die "$(<timing)"
	echo "$1 $(grep ^seconds timing) metadata_bytes $bytes"
}

measure_govern()
{
	in_place virtio "clock,fifo,$STOCK" -- pagelab-workload uniform
	make_ram_disk 1024
	dd if=/dev/zero of="$RAM_DISK" bs=1M seek=1 count=1023 oflag=direct status=none
	in_place brd "clock,$STOCK" --backing "$RAM_DISK" -- pagelab-workload uniform
	in_place loop "mru,$STOCK" --backing "$RAM_DISK" -- pagelab-workload loop
	in_place fits clock,stock-lru --frames 200% --runs "${runs:-5}" -- \
		pagelab-workload uniform --refs 10000000
	compare sqlite3 --memory all --frames 200% --runs "${runs:-9}" --policy clock,stock-lru -- \
		sqlite3 <"$root/examples/scans.sql"
	for _ in $(seq "${runs:-3}"); do
		governed_cost 64
		governed_cost 640
	done >sizes
}

# reads_against_stock NAME ROW
reads_against_stock()
{
	figure "$1" ".results[$2].pages_read /
		([.results[] | select(.policy | startswith(\"stock\")) | .pages_read] | min)"
}

show_govern()
{
	local name

	show_races virtio brd loop fits sqlite3
	show_costs
	target "governed: MRU on a loop, pages read against stock" "$(reads_against_stock loop 0)" '<=' 0.5
	target "governed: clock, uniform, pages read against stock" \
		"$(reads_against_stock virtio 0)" '<=' 1.05
	target "governed: FIFO, uniform, pages read against stock" \
		"$(reads_against_stock virtio 1)" '<=' 1.05
	target "governed: percent of evictions by the kernel, at worst" \
		"$(jq -s '[.[].results[].runs[] | select(.evictions > 0) |
			100 * .kernel_evictions / (.evictions + .kernel_evictions)] | max' \
			virtio.json brd.json loop.json)" '<=' 2
	for name in virtio brd; do
		target "governed: equal page-ins on $name, time against stock" \
			"$(figure $name 'ratio(ours.seconds; stock.seconds)')" '<=' 1.25
	done
	for name in fits sqlite3; do
		target "governed: ${name/fits/uniform} where it fits, time against stock" \
			"$(figure $name 'ratio(ours.seconds; stock.seconds)')" '<=' 1.03
	done
	target "governed: cost of a fault at 640M against 64M" "$(growth_of 3)" '<=' 1.25
	target "governed: metadata for a page at 640M against 64M" "$(growth_of 5)" '<=' 1.25
}
