# SPDX-License-Identifier: GPL-2.0

.PHONY: $(OUT)/host/sim/sanitized
$(OUT)/host/sim/sanitized:
	@$(MAKE) -C $(ROOT)/tools SANITIZE=1 $(ROOT)/build/sanitize/bin/pagelab >/dev/null

EXTRA += $(OUT)/host/sim/sanitized
