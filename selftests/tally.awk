# SPDX-License-Identifier: GPL-2.0
#
# Reads the output of run_kselftest.sh.  Prints a line for each test program, and
# all that a failing case said; writes "passed failed skipped" to the file $counts,
# and each failure with its last words to the file $failures.
# A program that crashes, reports no case or reports too few is a failure too.

function show(text)
{
	printf "%-6s %s\n", where, text
	fflush()
}

function show_said(  i)
{
	for (i = (said > 200 ? said - 200 : 0); i < said; i++)
		show("    " saying[i])
	said = 0
}

function show_failure(text,  i)
{
	printf "%-6s FAIL %s: %s\n", where, program, text >failures
	for (i = (said > 10 ? said - 10 : 0); i < said; i++)
		print "           " saying[i] >failures
	show_said()
	show("FAIL " program ": " text)
}

function finish(verdict)
{
	if (!bad && (verdict != "" || good + skips != plan || !plan)) {
		show_failure((verdict != "" ? verdict ", " : "") \
			good + skips " of " plan + 0 " cases reported")
		bad = 1
	} else if (verdict ~ /TIMEOUT|unfinished/) {
		show_said()
	}
	show(sprintf("%-4s %s: %d of %d", bad ? "FAIL" : skips ? "skip" : "ok", program,
		good, good + bad + skips))
	passed += good
	failed += bad
	skipped += skips
	good = bad = skips = plan = said = 0
	program = ""
}

program == "" && /^# selftests: / {
	program = $3 $4
	sub(/:/, "/", program)
	next
}

program == "" {
	if (!/^(TAP version|1\.\.|# overriding timeout)/)
		show($0)
	next
}

/^# 1\.\.[0-9]+/ && !plan {
	plan = substr($2, 4) + 0
	next
}

/^# ok [0-9]+/ {
	if (/# (SKIP|XFAIL)/) {
		skips++
		show("skip " program ": " substr($0, 7 + length($3)))
	} else {
		good++
	}
	said = 0
	next
}

/^# not ok [0-9]+/ {
	bad++
	show_failure(substr($0, 11 + length($4)))
	next
}

/^ok [0-9]+ selftests: / {
	if (/# SKIP$/ && !good && !bad && !skips)
		skips = plan = 1
	finish("")
	next
}

/^not ok [0-9]+ selftests: / {
	finish(index($0, "# ") ? substr($0, index($0, "# ") + 2) : "cannot run")
	next
}

{
	saying[said++] = $0
}

END {
	if (program != "")
		finish("unfinished")
	print passed + 0, failed + 0, skipped + 0 >counts
}
