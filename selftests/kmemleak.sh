#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: kmemleak.sh COMMAND...
#
# On the debug kernel: run COMMAND, unload the module and scan for leaks.  The
# result is printed as kselftest's runner would print a test of one case.

leaks=/sys/kernel/debug/kmemleak

# An object is reported once it is five seconds old and two scans found it unchanged.
scan()
{
	sleep 5
	echo scan >$leaks && echo scan >$leaks
}

"$@"
status=$?

echo "# selftests: debug: kmemleak"
echo "# 1..1"
if rmmod pagelab && scan && ! sed 's/^/# /' $leaks | grep .; then
	echo "# ok 1 nothing_leaked"
	echo "ok 1 selftests: debug: kmemleak"
else
	echo "# not ok 1 nothing_leaked"
	echo "not ok 1 selftests: debug: kmemleak"
	status=1
fi
exit $status
