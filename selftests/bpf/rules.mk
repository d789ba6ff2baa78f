# SPDX-License-Identifier: GPL-2.0
# Compiling under emulation is slow, so the objects are made here.  They suit every guest.

bpf_sources := $(wildcard $(ROOT)/examples/*.bpf.c bpf/samples/*.bpf.c) $(OUT)/bpf/manual.bpf.c
EXTRA += $(if $(CROSS),,$(OUT)/bpf/objects $(OUT)/bpf/hints_db)

# The first policy of the manual.
$(OUT)/bpf/manual.bpf.c: $(ROOT)/Documentation/writing-policies.rst
	@mkdir -p $(@D)
	@sed -n '/<pagelab.bpf.h>/,/^  };/p' $< >$@

.PHONY: $(OUT)/bpf/objects
$(OUT)/bpf/objects: $(OUT)/bpf/manual.bpf.c
	@mkdir -p $@
	@set -e; for source in $(bpf_sources); do \
		cp "$$($(ROOT)/scripts/build-plugin $$source)" $@/$$(basename $$source .c).o; \
	done

$(OUT)/bpf/hints_db: $(ROOT)/examples/hints_db.c
	@mkdir -p $(@D)
	@$(CC) $(TEST_CFLAGS) -o $@ $< -lsqlite3
