# SPDX-License-Identifier: GPL-2.0

EXTRA += $(OUT)/host/run/static $(OUT)/host/run/static-pie

$(OUT)/host/run/static $(OUT)/host/run/static-pie:
	@mkdir -p $(@D)
	@echo 'int main(void) { return 0; }' | $(CC) -fPIE -$(@F) -o $@ -x c -
