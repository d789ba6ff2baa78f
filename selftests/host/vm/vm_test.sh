#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# scripts/vm.  A boot takes seconds, so each one is asked several things.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"

# vm ARGUMENT...: leave the streams in out and err, and the status in $status.
vm()
{
	status=0
	"$ROOT/scripts/vm" --no-module --timeout 300 "$@" >out 2>err || status=$?
}

test_streams_arguments_and_status_pass_through()
{
	local argument=$'it\'s "$x" \\ `a`\nb'

	head -c 1000000 /dev/urandom >input
	# shellcheck disable=SC2016
	vm -- sh -c 'cat; printf "<%s>" "$@" >/dev/stderr; sleep 999 & exit 42' - "$argument" '' \
		<input
	expect_eq "$status" 42 status
	cmp input out
	expect_eq "$(<err)" "<$argument><>"
}

test_only_shared_folders_are_writable()
{
	local other="$TMP.a b,c"

	mkdir "$other"
	# shellcheck disable=SC2016
	vm --share "$other" --disk 64M --env "OTHER=$other" -- sh -c '
		echo one >here; echo two >"$OTHER/there"; touch /etc/pagelab-probe
		ls /sys/class/net; blockdev --getsize64 /dev/vdb /dev/vdc'
	expect_eq "$(cat here "$other/there")" $'one\ntwo'
	expect_match "$(<err)" 'pagelab-probe.*Read-only'
	expect_eq "$(<out)" $'lo\n67108864\n1073741824'
}

test_a_terminal_keeps_its_size()
{
	export ROOT
	# shellcheck disable=SC2016
	script -qec 'stty rows 36 cols 110
		"$ROOT/scripts/vm" --no-module --timeout 300 --tty -- stty size' /dev/null \
		</dev/null >out
	expect_match "$(<out)" '36 110'
}

test_a_kernel_warning_fails_the_run()
{
	vm -- sh -c 'echo "<4>WARNING: planted by the test" >/dev/kmsg'
	expect_eq "$status" 125 status
	expect_match "$(<err)" 'WARNING: planted by the test'
}

test_a_crash_fails_the_run()
{
	vm -- sh -c 'echo c >/proc/sysrq-trigger'
	expect_eq "$status" 125 status
	expect_match "$(<err)" 'Kernel panic'
}

# oops KIND CODE EFLAGS
oops()
{
	printf '[ 1.0] %s\r\n' "Oops: $1: 0000 [#1] SMP" "Code: 90 $2" "RSP: 0018:0 EFLAGS: $3" "RAX: 0"
}

test_only_an_impossible_oops_is_put_down_to_the_emulator()
{
	# shellcheck source=/dev/null
	. "$ROOT/scripts/lib/qemu.sh"
	emulator_crashed <(oops int3 'eb <29>' 00000286)
	emulator_crashed <(oops debug '00 <49>' 0562f602)
	! emulator_crashed <(oops int3 'cc <29>' 00000286) || fail "a real breakpoint"
	! emulator_crashed <(oops 'invalid opcode' '00 <0f>' 00010246) || fail "a BUG()"
	! emulator_crashed <(oops debug '00 <49>' ffff88800562f600) || fail "an overwritten stack"
}

test_a_timeout_ends_the_run()
{
	vm --timeout 2 -- sleep 999
	expect_eq "$status" 124 status
	expect_match "$(<err)" 'timed out after 2 s'
}

test_bad_options_are_named()
{
	expect_error "--mem takes a size" "$ROOT/scripts/vm" --mem lots -- true
	expect_error "'nowhere' is not a folder" "$ROOT/scripts/vm" --share nowhere -- true
	expect_error "kernel '5.4' is not" "$ROOT/scripts/vm" --kernel 5.4 -- true
	expect_error "--arch takes x86_64 or arm64" "$ROOT/scripts/vm" --arch riscv64 -- true
	expect_error "kernel '6.12-arm64' is for arm64, not for x86_64" \
		"$ROOT/scripts/vm" --kernel 6.12-arm64 --arch x86_64 -- true
	expect_error "unknown option '--fast'" "$ROOT/scripts/vm" --fast -- true
}

run_tests
