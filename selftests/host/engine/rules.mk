# SPDX-License-Identifier: GPL-2.0
# The engine and every policy are compiled into these tests, under ASan and UBSan.

include $(ROOT)/module/core/policies/builtin.mk

engine_out := $(OUT)/host/engine
engine_objects := $(patsubst $(ROOT)/module/%.c,$(engine_out)/%.o,$(PL_BUILTIN_SOURCES) \
	$(wildcard $(ROOT)/module/core/engine/*.c $(ROOT)/module/core/policies/lib/*.c))
engine_tests := $(addprefix $(OUT)/,$(basename $(wildcard host/engine/*_test.c)))
engine_flags := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-strict-aliasing

$(engine_objects): $(engine_out)/%.o: $(ROOT)/module/%.c
	@mkdir -p $(@D)
	@$(CC) $(TEST_CFLAGS) -O1 $(engine_flags) -DPL_BUILTIN -MMD -MP -c -o $@ $<

$(engine_out)/machine.o: $(PL_BUILTIN_SOURCES)
$(engine_out)/machine.o: private CPPFLAGS += $(PL_BUILTIN_FLAGS)
$(engine_out)/machine.o $(engine_tests:=.o): private CFLAGS += -O1 $(engine_flags)
$(engine_tests): $(engine_objects)
$(engine_tests): private LDFLAGS += $(engine_flags) -static-libasan

-include $(wildcard $(engine_objects:.o=.d))
