# SPDX-License-Identifier: GPL-2.0
#
# Lays build/selftests/ out as an installed kselftest suite.  In each area:
#
#   NAME_test.c, NAME_test.sh  a test
#   NAME_main.c                a program NAME, for the tests to run
#   other .c files             linked into those, as is lib/*.c
#   rules.mk                   more rules: a prerequisite of a program that is a
#                              .c, .o or .a file is linked into it, and what is
#                              added to EXTRA is built with the area
#   anything else              linked into the area's folder, where the tests run
#
# TESTS="WORD..." keeps the tests whose AREA/NAME contains one of the words.  A
# test listed under a word in "synonyms" is kept by that word as well.

ROOT := $(abspath ..)
O ?= $(ROOT)/build
OUT := $O/selftests
KSELFTEST := $(shell bash -c '. ../scripts/lib/common.sh; echo "$$cache"')/devtools/selftests

CFLAGS ?= -O2 -g
TEST_CFLAGS = -std=gnu11 -Wall -Werror -pthread -D_GNU_SOURCE -isystem $(KSELFTEST) \
	-I$(ROOT)/include -I$(ROOT)/tools $(CPPFLAGS) $(CFLAGS)

synonyms := \
	arena:fs/file_test arena:fs/mapping_test arena:fs/snapshot_test boundaries:fs/user_test \
	features:frames/page_size_test features:frames/sharing_test \
	features:paging/readahead_test features:store/layout_test \
	paging:frames/locked_test paging:store/store_test paging:tick/scanner_test \
	processes:tick/load_test processes:tick/scope_test window:observe/window_test \
	replacement:policies/% host/modern:host/policies/% \
	host/compare:host/workload/% host/sim:host/manual/manual_test.sh
synonym = $(foreach s,$(synonyms),$(if $(filter $(lastword $(subst :, ,$s)),$1),\
	$(firstword $(subst :, ,$s))/$(notdir $1)))

in_areas = $(wildcard */$1 host/*/$1)
selected = $(if $(TESTS),$(foreach t,$1,$(if $(strip \
	$(foreach w,$(TESTS),$(findstring $w,$t $(call synonym,$t)))),$t)),$1)
objects = $(patsubst %.c,$(OUT)/%.o,$(filter-out %_test.c %_main.c,$(wildcard $1*.c)))

all_tests := $(sort $(basename $(call in_areas,*_test.c)) $(call in_areas,*_test.sh))
tests := $(strip $(call selected,$(all_tests)))
areas := $(sort $(dir $(tests)))
c_tests := $(addprefix $(OUT)/,$(filter-out %.sh,$(all_tests)))
programs := $(patsubst %_main.c,$(OUT)/%,$(call in_areas,*_main.c))
links := $(filter-out %.c %.h %/rules.mk,$(wildcard $(addsuffix *,$(areas)))) $(wildcard *.sh)

.PHONY: all list
.SECONDEXPANSION:
.DELETE_ON_ERROR:
all:

# $(call build_plugin,SOURCE,NAME): compiling under emulation is slow, so fill the cache here.
build_plugin = @set -e; { $(ROOT)/scripts/build-plugin $1; \
	for kernel in $(filter-out host,$(or $(KERNELS),6.12)); do \
		$(ROOT)/scripts/build-plugin $1 $2 $$kernel; \
	done; } >/dev/null

EXTRA :=
include $(call in_areas,rules.mk)

all: $(addprefix $(OUT)/,$(tests) $(links) run_kselftest.sh) \
	$(filter $(addprefix $(OUT)/,$(addsuffix %,$(areas))),$(programs) $(EXTRA))
	@printf '%s\n' $(all_tests) | sed 's|\(.*\)/|\1:|' >$(OUT)/kselftest-list.txt

list:
	@printf '%s\n' $(tests) | sed 's|\(.*\)/|\1:|'

$(KSELFTEST):
	@../scripts/setup devtools

$(OUT)/run_kselftest.sh: | $(KSELFTEST)
	@mkdir -p $(@D)
	@cp -r $(KSELFTEST)/kselftest $(KSELFTEST)/run_kselftest.sh $(@D)

$(addprefix $(OUT)/,$(links)):
	@mkdir -p $(@D)
	@ln -sfnr $(@:$(OUT)/%=%) $@

$(OUT)/%.o: %.c | $(KSELFTEST)
	@mkdir -p $(@D)
	@echo "  CC      selftests/$<"
	@$(CC) $(TEST_CFLAGS) -MMD -MP -c -o $@ $<

$(OUT)/lib/lib.a: $(call objects,lib/)
	@rm -f $@
	@$(AR) rcs $@ $^

$(c_tests): %: %.o
$(programs): %: %_main.o
$(c_tests) $(programs): $$(call objects,$$(subst $(OUT)/,,$$(@D))/) $(OUT)/lib/lib.a
	@$(CC) $(TEST_CFLAGS) $(LDFLAGS) -o $@ $(filter %.c %.o,$^) $(filter %.a,$^) $(LDLIBS) -lm

-include $(wildcard $(OUT)/*/*.d $(OUT)/host/*/*.d)
