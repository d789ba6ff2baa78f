# SPDX-License-Identifier: GPL-2.0
#
# "make -C tools fuzz" runs a libFuzzer target for each parser, for FUZZ_SECONDS
# each; "fuzz-csv" runs one, and "fuzzers" only builds them.  Corpora and finds
# stay in $O/fuzz.

include $(ROOT)/tools/trace/readers.mk

APART += fuzz

FUZZ_SECONDS ?= 30
FUZZ_READERS := detect text csv lackey perf drmemtrace blkparse fio ramulator champsim vscsi \
	oracle u64 pagelab
FUZZ_OTHERS := values policies settings exercise results
FUZZERS := $(FUZZ_READERS) $(FUZZ_OTHERS)

FUZZ_CC = clang -std=gnu11 -D_GNU_SOURCE -I$(ROOT)/include -I$(ROOT)/tools -O1 -g \
	-fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
fuzz_objects = $(patsubst $(ROOT)/tools/%.c,$O/fuzz/obj/%.o,$(abspath $1))

.PHONY: fuzz fuzzers $(FUZZERS:%=fuzz-%)
fuzz: $(FUZZERS:%=fuzz-%)
fuzzers: $(FUZZERS:%=$O/fuzz/%)

$(FUZZERS:%=fuzz-%): fuzz-%: $O/fuzz/%
	$Qfuzz/run $< $(FUZZ_SECONDS) $(FUZZ_FLAGS)

$(FUZZ_READERS:%=fuzz-%): FUZZ_FLAGS = $(ROOT)/selftests/host/trace/samples
$(FUZZ_READERS:%=$O/fuzz/%): $O/fuzz/%: fuzz/reader.c $(call fuzz_objects,$(TRACE_READERS))
	$(call say,LD)
	$Q$(FUZZ_CC) -DFORMAT='"$*"' -o $@ $^ $(TRACE_LIBS)

# These parsers free nothing before they exit.  Only they are instrumented; the
# rest of pagelab comes from the ordinary build.
$(FUZZ_OTHERS:%=fuzz-%): FUZZ_FLAGS = -detect_leaks=0 -close_fd_mask=3
fuzz-results: FUZZ_FLAGS += $(ROOT)/selftests/host/results/samples
$O/fuzz/values: $(call fuzz_objects,base/parse.c trace/options.c results/shard.c)
$O/fuzz/policies: $(call fuzz_objects,base/parse.c policy/registry.c)
$O/fuzz/exercise: $(call fuzz_objects,$(wildcard sim/exercise*.c))
$O/fuzz/settings: $(call fuzz_objects,base/parse.c arena/options.c sim/options.c trace/options.c)
$O/fuzz/results: $(call fuzz_objects,$(wildcard results/*.c) output/table.c)
$(FUZZ_OTHERS:%=$O/fuzz/%): $O/fuzz/%: $(call fuzz_objects,fuzz/%.c fuzz/attempt.c) \
		$O/obj/libpagelab.a
	$(call say,LD)
	$Q$(FUZZ_CC) -Wl,--wrap=exit -o $@ $(filter %.o,$^) $O/obj/libpagelab.a $(PAGELAB_LIBS)

$O/fuzz/obj/%.o: %.c
	$(call say,CC)
	@mkdir -p $(@D)
	$Q$(FUZZ_CC) $(PL_BUILTIN_FLAGS) -MMD -MP -c -o $@ $<

-include $(wildcard $O/fuzz/obj/*/*.d $O/fuzz/obj/*/*/*.d)
