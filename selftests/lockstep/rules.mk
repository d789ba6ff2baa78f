# SPDX-License-Identifier: GPL-2.0

EXTRA += $(OUT)/lockstep/cached

.PHONY: $(OUT)/lockstep/cached
$(OUT)/lockstep/cached:
	$(call build_plugin,host/policies/samples/by_origin.c,by-origin)
