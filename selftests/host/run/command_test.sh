#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "pagelab run" itself, with the heap on tmpfs.
# shellcheck disable=SC2016

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"

RUN=(pagelab run --tmpfs /dev/shm)

# expect_status STATUS COMMAND...: its standard error is left in the file "errors".
expect_status()
{
	local status=0

	"${@:2}" 2>errors || status=$?
	expect_eq $status "$1" "exit status of ${*:2}"
}

test_expectations_hold_without_the_library()
{
	cd "$HERE"
	for suite in mapping fork exec attributes allocator lock; do
		PLAIN=1 ./${suite}_test
	done
}

test_input_and_output_belong_to_the_program()
{
	expect_eq "$(printf 'b\na\n' | "${RUN[@]}" sort 2>errors)" $'a\nb'
	expect_match "$(<errors)" '1 heap; up to [0-9.]+[KM] .* stayed outside'
	expect_eq "$("${RUN[@]}" --quiet true 2>&1)" ""
}

test_exit_status_passes_through()
{
	expect_status 42 "${RUN[@]}" sh -c 'exit 42'
}

test_fatal_signal_ends_the_command_too()
{
	expect_eq "$(perl -e 'system @ARGV; print $? & 127' "${RUN[@]}" sh -c 'kill -USR2 $$')" 12
}

test_signal_reaches_the_program()
{
	mkfifo ready
	"${RUN[@]}" bash -c 'trap "exit 7" TERM; echo >ready; while :; do sleep 0.05; done' &
	read -r <ready
	kill -TERM $!
	expect_status 7 wait $!
}

test_ignored_signals_stay_ignored()
{
	local show=(grep '^Sig[IB]' /proc/self/status)

	expect_eq "$(env --ignore-signal=HUP,CHLD "${RUN[@]}" "${show[@]}")" \
		"$(env --ignore-signal=HUP,CHLD "${show[@]}")"
}

test_program_dies_with_the_command()
{
	mkfifo alive
	"${RUN[@]}" sh -c 'echo; exec sleep 60' >alive &
	exec 3<alive
	read -ru 3
	kill -KILL $!
	expect_status 1 read -rt 30 -u 3
}

test_memory_outside_is_reported()
{
	"${RUN[@]}" "$HERE/probe" 24 2>errors
	expect_match "$(<errors)" 'up to 2[4-9](\.[0-9]+)?M'
	expect_match "$(<errors)" 'warning: .*--memory all'
}

test_no_huge_page_adds_to_what_is_outside()
{
	expect_match "$("${RUN[@]}" --quiet sh -c 'cat /proc/self/status')" '^THP_enabled:.0$'
}

test_missing_program()
{
	expect_status 127 "${RUN[@]}" no-such-program
	expect_match "$(<errors)" 'cannot run no-such-program: No such file'
	touch text
	expect_status 126 "${RUN[@]}" ./text
	printf '#!/no/such/shell\n' >script
	chmod +x script
	expect_status 127 "${RUN[@]}" ./script
}

test_static_program_is_refused()
{
	for program in static static-pie; do
		expect_status 126 "${RUN[@]}" "$HERE/$program"
		expect_match "$(<errors)" "$program is statically linked.*--memory all"
	done
}

test_script_with_a_static_interpreter_is_refused()
{
	ln -s "$HERE/static" interpreter
	printf '#! ./interpreter -x\n' >script
	chmod +x script
	expect_error 'interpreter of ./script, is statically linked' "${RUN[@]}" ./script
}

test_foreign_program_is_refused()
{
	cp /bin/true foreign
	printf '\2\0' | dd of=foreign bs=1 seek=18 conv=notrunc status=none	# EM_SPARC
	expect_error 'another architecture' "${RUN[@]}" ./foreign
}

test_static_descendant_is_reported()
{
	expect_status 0 "${RUN[@]}" --quiet sh -c '"$0"; "$0"' "$HERE/static"
	expect_match "$(<errors)" 'static is statically linked, so it ran outside'
	expect_match "$(<errors)" '2 programs in all'
}

test_each_different_warning_is_given_once()
{
	"${RUN[@]}" --quiet sh -c '"$0"; "$0"; "$0-pie"' "$HERE/static" 2>errors
	expect_eq "$(grep -o '[a-z-]* is statically linked' errors | xargs)" \
		"static is statically linked static-pie is statically linked"
	expect_match "$(<errors)" "outside the arena; try 'pagelab run --memory all'"
}

test_sanitizer_with_an_allocator_is_refused()
{
	for program in asan static-asan tsan; do
		expect_status 126 "${RUN[@]}" "$HERE/$program"
		expect_match "$(<errors)" "/$program uses a sanitizer.*--memory all"
	done
	for program in ubsan static-ubsan; do
		expect_status 0 "${RUN[@]}" --quiet "$HERE/$program"
		expect_eq "$(<errors)" ""
	done
}

test_sanitized_descendant_runs_without_the_library()
{
	expect_status 0 "${RUN[@]}" sh -c '"$0"' "$HERE/asan"
	expect_match "$(<errors)" 'asan uses a sanitizer.*ran outside.*--memory all'
	expect_eq "$("${RUN[@]}" sh -c 'LD_PRELOAD="$LD_PRELOAD $0 libm.so.6" printenv LD_PRELOAD' \
		"$(cc -print-file-name=libasan.so)" 2>errors | sed 's|^/.*/||')" libasan.so:libm.so.6
	expect_match "$(<errors)" 'printenv uses a sanitizer.*from LD_PRELOAD'
}

test_go_keeps_its_own_heap_outside()
{
	(cd "$ROOT/selftests/host/run/samples" && GOCACHE=$HERE/go-cache go build -o "$TMP" cgo.go)
	expect_status 0 "${RUN[@]}" --quiet ./cgo
	expect_eq "$(head -1 errors)" 0 "memory that Go gave back"
	expect_match "$(<errors)" "Go's heap stayed outside"

	for mark in note gnu sysv; do
		expect_status 0 "${RUN[@]}" --quiet "$HERE/like-go-$mark"
		expect_match "$(<errors)" "Go's heap stayed outside.*that Go starts.*--memory all"
	done
}

test_shell_may_use_any_descriptor()
{
	"${RUN[@]}" bash -c 'for fd in {1016..1023}; do
		eval "exec $fd>>log"; (echo $fd >&$fd)
	done'
	expect_eq "$(<log)" "$(seq 1016 1023)"
}

test_runs_nest()
{
	"${RUN[@]}" "${RUN[@]}" env -i "$HERE/probe"
}

test_bad_command_lines()
{
	expect_error 'no program' pagelab run --frames 8
	expect_error 'expected NAME=VALUE' pagelab run --set readahead true
	expect_error 'takes none' "${RUN[@]}" --frames 8 true
	expect_error 'not an arena' pagelab run --arena . true
	expect_error 'cannot create a file in missing' pagelab run --tmpfs missing true
}

run_tests
