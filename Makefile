# SPDX-License-Identifier: GPL-2.0
#
# "make help" lists the targets.  Everything that is built goes under build/.

MAKEFLAGS += --no-print-directory
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

KERNELS ?= host 6.1 6.12
export TESTS TRACES

.PHONY: all module tools selftests test test-debug demo bench clean

all: module tools

module:
	@[ ! -e Kbuild ] || scripts/build-module $(addprefix --kernel ,$(or $(KDIR),$(KERNEL))) \
		$(foreach v,V W C,$(if $($v),$v=$($v)))

tools:
	@[ ! -e tools/Makefile ] || $(MAKE) $(JOBS) -C tools

selftests:
	@scripts/setup base test devtools
	@$(MAKE) tools
	@$(MAKE) $(JOBS) -C selftests

test: selftests
	@selftests/run $(KERNELS)

test-debug: selftests
	@selftests/run debug

demo:
	@scripts/setup base
	@$(MAKE) tools
	@scripts/demo

bench:
	@scripts/setup base bench
	@$(MAKE) tools
	@scripts/bench

clean:
	rm -rf build
