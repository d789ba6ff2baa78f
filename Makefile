# SPDX-License-Identifier: GPL-2.0
#
# "make help" lists the targets.  Everything that is built goes under build/.

MAKEFLAGS += --no-print-directory
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

.PHONY: all module tools demo bench clean

all: module tools

module:
	@[ ! -e Kbuild ] || scripts/build-module $(addprefix --kernel ,$(or $(KDIR),$(KERNEL))) \
		$(foreach v,V W C,$(if $($v),$v=$($v)))

tools:
	@[ ! -e tools/Makefile ] || $(MAKE) $(JOBS) -C tools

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
