#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The module keeps to its layers, and the check for that can fail.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"

CHECK=$ROOT/scripts/check-layers

# plant FILE LINE: a small module in which FILE has LINE, and nothing else uses anything.
plant()
{
	rm -rf module
	mkdir -p module/{govern,mount/{fs,paging,store},core/{tick,policies/lib}}
	touch module/{govern/{agent,track}.h,core/tick/tick.h}
	touch module/mount/{fs/fs.h,paging/paging.h,store/store.h}
	printf 'int reclaim(void)\n{\n}\n' >module/mount/paging/reclaim.c
	printf '\n%s\n' "$2" >"module/$1"
}

plant_include()
{
	plant "$1" "#include $2"
}

test_the_module_includes_only_downward()
{
	"$CHECK"
}

test_an_include_may_stay_in_its_layer_or_go_down()
{
	for header in '"paging.h"' '"mount/paging/paging.h"' '"mount/store/store.h"' \
		'"core/tick/tick.h"' '<linux/fs.h>'; do
		plant_include mount/paging/fault.c "$header"
		"$CHECK" module
	done
}

test_an_upward_include_fails_however_it_is_spelt()
{
	for header in '"mount/paging/paging.h"' '"../paging/paging.h"' '<mount/paging/paging.h>' \
		'"mount/store/../paging/paging.h"'; do
		plant_include mount/store/slots.h "$header"
		expect_error '^module/mount/store/slots.h:2: .* mount/paging is not below mount/store' \
			"$CHECK" module
	done
	plant_include core/policies/lib/queue.c '"mount/store/store.h"'
	expect_error 'mount/store is not below core/policies' "$CHECK" module
	plant_include govern/track.c '"govern/agent.h"'
	expect_error 'govern/agent is not below govern/track' "$CHECK" module
}

test_layers_side_by_side_may_not_include_each_other()
{
	plant_include mount/fs/file.c '"govern/track.h"'
	expect_error 'govern/track is not below mount/fs' "$CHECK" module
	plant_include govern/scan.c '"mount/store/store.h"'
	expect_error 'mount/store is not below govern/scan' "$CHECK" module
}

test_a_call_upward_or_sideways_fails_without_an_include()
{
	plant mount/fs/file.c '	reclaim();'
	"$CHECK" module
	plant core/tick/scan.c '	ops->reclaim(); /* not reclaim() */'
	"$CHECK" module
	for file in mount/store/slots.c core/tick/scan.c govern/agent.c; do
		plant $file '	err = reclaim();'
		expect_error "^module/$file:2: uses reclaim\\(\\), but mount/paging is not" "$CHECK" module
	done
}

test_a_file_outside_the_layers_fails()
{
	plant_include stray.c '"mount/store/store.h"'
	expect_error 'stray.c: is in no layer' "$CHECK" module
}

run_tests
