# SPDX-License-Identifier: GPL-2.0

define HELP
make [KDIR=DIR | KERNEL=K]          the module and the tools, into build/
make module, make tools             one of the two
make sim                            only build/bin/pagelab, which needs no kernel
make demo                           set up, boot a VM and compare policies in it
make bench                          the benchmarks, in the VM
make test [TESTS=WORDS] [KERNELS="6.12 host"] [LONG=1] [TRACES=DIR] [VM=OPTIONS]
make test-debug                     the tests on a kernel with KASAN, lockdep and kmemleak
make test-slurm                     examples/slurm on a one-node Slurm, in the VM
make torture                        the long random test
make docs                           the manual, into build/docs/html/
make lint [FILES=PATHS]             style, layers, the manual, sparse and W=1
make install, make uninstall        with PREFIX and DESTDIR
make install-dkms, make uninstall-dkms
make deb                            Debian packages, into build/deb/
make clean

K is 6.1, 6.12, latest or the release of an installed kernel.
endef

MAKEFLAGS += --no-print-directory
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))
VERSION := $(file <VERSION)
BUILD_MODULE = scripts/build-module $(addprefix --kernel ,$(or $(KDIR),$(KERNEL)))

KERNELS ?= $(shell selftests/run --default)
export TESTS SOME LONG TRACES VM

.PHONY: all module tools sim demo bench selftests test test-debug test-slurm torture \
	docs lint clean help

all: module tools

module:
	@$(BUILD_MODULE) $(foreach v,V W C,$(if $($v),$v=$($v)))

tools:
	@$(MAKE) $(JOBS) -C tools

sim:
	@$(MAKE) $(JOBS) -C tools sim

demo:
	@scripts/setup base
	@$(MAKE) tools
	@scripts/demo

bench:
	@scripts/setup base bpf bench
	@$(MAKE) tools
	@scripts/bench

selftests:
	@scripts/setup base bpf test devtools
	@$(MAKE) tools
	@$(MAKE) $(JOBS) -C selftests KERNELS="$(KERNELS)"

test: selftests
	@selftests/run $(KERNELS)

test-debug:
	@$(MAKE) test KERNELS=debug

test-slurm:
	@scripts/setup base test slurm
	@$(MAKE) tools
	@scripts/vm --timeout 1800 -- selftests/slurm/array.sh

torture: selftests
	@scripts/torture

docs:
	@scripts/setup docs
	@scripts/docs

lint:
	@scripts/setup base lint docs devtools
	@scripts/lint $(FILES)

clean:
	rm -rf build

help:
	@:$(info $(HELP))

include packaging/install.mk
