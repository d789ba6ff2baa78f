# SPDX-License-Identifier: GPL-2.0

EXTRA += $(OUT)/plugin/cached

.PHONY: $(OUT)/plugin/cached
$(OUT)/plugin/cached:
	$(call build_plugin,$(ROOT)/examples/gclock.c,gclock)
	$(call build_plugin,plugin/samples/namesake.c,gclock)
	$(call build_plugin,plugin/samples/lfu.c,lfu)
	$(call build_plugin,plugin/samples/slow.c,slow)
