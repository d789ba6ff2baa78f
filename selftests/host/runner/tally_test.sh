#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What "make test" counts, from programs run by the real kselftest runner.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"

# expect_counts "PASSED FAILED SKIPPED": of the test program on standard input.
expect_counts()
{
	mkdir area
	cp -r "$ROOT"/build/selftests/{kselftest,run_kselftest.sh} .
	printf '#!/bin/bash\n. %q\n%s\n' "$ROOT/selftests/lib.sh" "$(cat)" >area/program
	chmod +x area/program
	echo area:program >kselftest-list.txt
	./run_kselftest.sh -o 60 | awk -v counts=counts -v failures=failures -f "$ROOT/selftests/tally.awk"
	expect_eq "$(<counts)" "$1"
}

test_each_case_counts_and_a_skip_is_not_a_pass()
{
	expect_counts "2 1 1" <<-'EOF'
		test_a() { true; }
		test_b() { fail no; }
		test_c() { skip later; }
		test_d() { true; }
		run_tests
	EOF
}

test_failures_are_kept_for_the_end_with_their_last_words()
{
	expect_counts "1 1 0" <<<'test_a() { seq 101 130; fail why; }; test_b() { :; }; run_tests'
	expect_eq "$(tr -d '#' <failures | xargs)" "FAIL area/program: a $(seq -s ' ' 122 130) why"
}

test_a_failing_command_ends_its_case()
{
	expect_counts "0 1 0" <<<'test_a() { false; true; }; run_tests'
}

test_a_failing_clean_up_fails_its_case()
{
	expect_counts "0 1 0" <<<'test_a() { defer false; }; run_tests'
}

test_a_crash_after_good_cases_is_a_failure()
{
	expect_counts "1 1 0" <<<'echo 1..1; echo ok 1 a; exit 139'
}

test_missing_cases_are_a_failure()
{
	expect_counts "1 1 0" <<<'echo 1..2; echo ok 1 a'
}

test_a_silent_program_is_a_failure()
{
	expect_counts "0 1 0" <<<'true'
}

run_tests
