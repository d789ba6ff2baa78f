# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2016,SC2154
#
# The parts of scripts/bench that run the programs of programs.sh: pages read at three
# sizes, time with each prefetcher, and recordings for the simulator.

SHARES=50%,66%,85%

# Pages that stay mapped while recording, and references between simulated ticks.
RECORD_WINDOW=64
RECORD_TICK=5000

# chosen NAME...: those that --only leaves.
chosen()
{
	local name group

	for name; do
		[[ " ${SET_ASIDE[*]} " = *" $name "* ]] && group=aside || group=tuned
		[[ -n $only && ,$only, != *,$name,* && ,$only, != *,$group,* ]] || echo "$name"
	done
}

prepare_programs()
{
	local name

	for name in $(chosen "${TUNED_ON[@]}" "${SET_ASIDE[@]}"); do
		PATH=$bindir:$PATH LC_ALL=C "input_$name" >"$name.in"
	done
}

prepare_prefetch() { prepare_programs; }
prepare_record() { prepare_programs; }

measure_programs()
{
	local name mode

	export LC_ALL=C
	make_ram_disk 512
	for mode in ${memory//,/ }; do
		for name in $(chosen "${TUNED_ON[@]}" "${SET_ASIDE[@]}"); do
			"program_$name" compare "$mode-$name" --memory "$mode" --frames $SHARES \
				--backing "$RAM_DISK" --runs "${runs:-1}" --timeout 300 \
				--policy "${policies:-adaptive},$STOCK" --
		done
	done
	rm -f ./*.in ./*.old
}

# results_of PREFIX NAME...: their JSON as a list, each with its "name".
results_of()
{
	local name

	for name in "${@:2}"; do
		[ ! -s "$1$name.json" ] || jq --arg name "$name" '.name = $name' "$1$name.json"
	done | jq -s .
}

# A run that failed has no ratio, and then neither has the mean.
JQ_MEANS='def mean: if all and length > 0 then map(log) | add / length | exp else null end;
	def most: if all then max else null end;
	def ours: .results[] | select(.policy | startswith("stock") | not);
	def fair: if .result == "ok" then .vs_stock else null end;'

# show_group MODE TITLE NAME...: fails if there are no results.
show_group()
{
	results_of "$1-" "${@:3}" >group
	[ "$(jq length group)" != 0 ] || return
	printf '\n--memory %s, %s: pages read against the better stock reclaimer\n' "$1" "$2"
	jq -r "$JQ_MEANS"'(.[] | .name as $name | (.footprint * .page_size / 1048576) as $size |
			[ours] | group_by(.policy)[] | [$name, .[0].policy, "\($size | round)M", (.[] | fair)]),
		([.[] | ours] | group_by(.policy)[] | ["geo. mean", .[0].policy, "", (map(fair) | mean)]) |
		@tsv' group | awk -F '\t' -v shares=$SHARES '
		NR == 1 { gsub(",", "    ", shares); printf "%-31s  %s\n", "", shares }
		{
			printf "%-10s %-12s %5s", $1, $2, $3
			for (i = 4; i <= NF; i++)
				printf $i == "" ? "      -" : " %6.2f", $i
			print ""
		}'
}

show_programs()
{
	local mode ratios="$JQ_MEANS"'[.[] | ours | select(.policy == "adaptive") | fair]'
	local -A mean=([heap]=0.65 [all]=0.80) most=([heap]=1.05 [all]=1.1)

	for mode in heap all; do
		show_group $mode "tuned on" "${TUNED_ON[@]}" || true
		show_group $mode "set aside" "${SET_ASIDE[@]}" || continue
		target "adaptive, --memory $mode, set aside: geometric mean" \
			"$(jq "$ratios | mean" group)" '<=' "${mean[$mode]}"
		target "adaptive, --memory $mode, set aside: at worst" \
			"$(jq "$ratios | most" group)" '<=' "${most[$mode]}"
	done
}

measure_prefetch()
{
	local name

	export LC_ALL=C
	for name in $(chosen "${TUNED_ON[@]}" "${SET_ASIDE[@]}"); do
		"program_$name" compare "$name" --frames 66% --runs "${runs:-1}" --timeout 300 \
			--policy "${policies:-adaptive},$STOCK" --set readahead=default \
			--vary "prefetcher=$prefetchers" --
	done
	rm -f ./*.in ./*.old
}

# A program has stalled for as much longer as it ran than without a limit.
show_prefetch()
{
	results_of '' "${TUNED_ON[@]}" "${SET_ASIDE[@]}" >group
	jq "$JQ_SIDES"'map(.name as $name | stock as $stock |
		(.conditions.unlimited | split(" ")[0] | tonumber) as $alone |
		(.results[] | select(.varied.prefetcher)), $stock | .runs[0] as $run |
		{ $name, prefetcher: (.varied.prefetcher // "stock"), seconds, stalled: (.seconds - $alone), faults,
		  prefetched: ($run.prefetched // 0), used: ($run.prefetch_used // 0),
		  ratio: (if .result == "ok" then .seconds / $stock.seconds else null end) })' group >rows
	printf '%-10s %-11s %8s %8s %8s %10s %8s %9s\n' '' prefetcher seconds stalled faults \
		prefetched wasted vs_stock
	jq -r '.[] | [.name, .prefetcher, .seconds, .stalled, .faults, .prefetched, .prefetched - .used,
		.ratio] | @tsv' rows | awk -F '\t' '{
		printf "%-10s %-11s %8.2f %8.2f %8d %10d %8d %9.2f\n", $1, $2, $3, $4, $5, $6, $7, $8 }'
	jq -r "$JQ_MEANS"'group_by(.prefetcher)[] | [.[0].prefetcher, (map(.ratio) | mean),
		(map(.stalled) | add), (map(.prefetched - .used) | add)] | @tsv' rows | tee means |
		awk '{ printf "%-11s time against stock %.2f; stalled %.1f s; %d pages wasted\n",
			$1, $2, $3, $4 }'
	target "the best prefetcher on virtio: time against stock" \
		"$(grep -v ^stock means | cut -f2 | sort -g | head -n1)" '<=' 0.75
}

measure_record()
{
	local name

	export LC_ALL=C
	for name in $(chosen "${TUNED_ON[@]}"); do
		say "record: $name"
		"program_$name" pagelab record -o "$name.trace" --frames 256M --set tick_ms=0 \
			--set window=$RECORD_WINDOW -- >/dev/null
	done
	rm -f ./*.in
}

# refaults TRACE FRAMES POLICY OPTION...: the faults beyond those that any size has.
refaults()
{
	"$bindir/pagelab" sim "$1" --frames "$2,100%" --policy "$3" --json "${@:4}" |
		jq -c 'map(.faults) | .[-1] as $cold | .[:-1] | map(. - $cold)'
}

# Each column takes one more step from what is possible to what an arena does.
show_record()
{
	local trace policy=${policies:-adaptive} ticks=(--tick "$RECORD_TICK")

	echo "Refaults against linux-mglru's, geometric mean over $SHARES:"
	printf '%-10s %8s %16s %12s %14s\n' '' opt 'every reference' 'sampled' 'less the pool'
	for trace in *.trace; do
		{
			refaults "$trace" $SHARES linux-mglru "${ticks[@]}"
			refaults "$trace" $SHARES opt
			refaults "$trace" $SHARES "$policy" --exact "${ticks[@]}"
			refaults "$trace" $SHARES "$policy" "${ticks[@]}"
			refaults "$trace" 49.5%,65.3%,84.2% "$policy" "${ticks[@]}"
		} | jq -sr --arg name "${trace%.*}" "$JQ_MEANS"'.[0] as $stock | [$name, (.[1:][] |
			[., $stock] | transpose | map((.[0] + 1) / (.[1] + 1)) | mean)] | @tsv'
	done | awk '{ printf "%-10s %8.2f %16.2f %12.2f %14.2f\n", $1, $2, $3, $4, $5 }
		{ for (i = 2; i <= NF; i++) sum[i] += log($i) }
		END { printf "%-10s %8.2f %16.2f %12.2f %14.2f\n", "geo. mean", exp(sum[2] / NR),
			exp(sum[3] / NR), exp(sum[4] / NR), exp(sum[5] / NR) }'
	echo "The recordings are in $PWD; --again simulates them anew."
}
