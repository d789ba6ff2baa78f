# SPDX-License-Identifier: GPL-2.0

$(OUT)/record/recorder_test: $O/obj/libpagelab.a
$(OUT)/record/recorder_test: private LDLIBS += -lz -lzstd -llzma -lbz2

# The programs that host/run uses to put memory outside a heap.
record_samples := $(addprefix $(OUT)/record/,occupy static-occupy like-go)
$(OUT)/record/occupy $(OUT)/record/static-occupy: $(ROOT)/selftests/host/run/samples/occupy.c
$(OUT)/record/static-occupy: private HOW := -static
$(OUT)/record/like-go: $(addprefix $(ROOT)/selftests/host/run/,samples/like_go.c where.c) \
	$(OUT)/lib/lib.a
$(OUT)/record/like-go: private HOW := -DBY_NOTE

$(record_samples):
	@mkdir -p $(@D)
	@$(CC) $(TEST_CFLAGS) $(HOW) -o $@ $^ -lm

EXTRA += $(record_samples)
