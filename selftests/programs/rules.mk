# SPDX-License-Identifier: GPL-2.0

$(addprefix $(OUT)/programs/,exec_test fork_test mapping_test store_test): $(OUT)/host/run/where.o

EXTRA += $(OUT)/programs/probe

$(OUT)/programs/probe: $(OUT)/host/run/probe
	@ln -sfr $< $@
