# SPDX-License-Identifier: GPL-2.0
#
# The user-space tools, built into ../build, or with SANITIZE=1 into
# ../build/sanitize under ASan and UBSan.  O=DIR names another folder.
#
# Every .c file in a folder here, or in a folder of that, is linked into pagelab.
# A folder may have a rules.mk, which can add to:
#
#   PAGELAB_LIBS  libraries that pagelab is linked with
#   APART         folders whose sources are not part of pagelab
#   LEFT_OUT      single sources that are not
#   TARGETS       other things to build; $(call objects,SOURCES) names their objects

ROOT := $(abspath ..)
O ?= $(ROOT)/build$(if $(SANITIZE),/sanitize)
VERSION := $(or $(shell cat $(ROOT)/VERSION 2>/dev/null),0.1.0)

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wmissing-prototypes -Wstrict-prototypes -Wundef -Werror \
	-Wno-unused-parameter -Wno-sign-compare -Wno-missing-field-initializers \
	-Wno-format-truncation
SANITIZERS := $(if $(SANITIZE),-fsanitize=address -fsanitize=undefined \
	-fno-sanitize-recover=all -fno-omit-frame-pointer)

# Policies are written for the kernel, which does without strict aliasing.
ALL_CFLAGS = -std=gnu11 -D_GNU_SOURCE -I$(ROOT)/include -I$(ROOT)/tools -pthread \
	-fno-strict-aliasing $(WARNINGS) $(SANITIZERS) $(CPPFLAGS) $(CFLAGS) $(EXTRA_CFLAGS)
ALL_LDFLAGS = -pthread $(SANITIZERS) $(CFLAGS) $(LDFLAGS)
PAGELAB_LIBS := -lz -lzstd -lncursesw -ldl -lm

Q := $(if $V,,@)
say = $(if $V,,@printf '  %-7s %s\n' $1 $(patsubst $(ROOT)/%,%,$@))
objects = $(patsubst $(ROOT)/%.c,$O/obj/%.o,$(abspath $1))

TARGETS := $O/bin/pagelab $O/obj/libpagelab.a
APART :=
LEFT_OUT :=

.PHONY: all sim FORCE
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

include $(wildcard */rules.mk)
include ../module/core/policies/builtin.mk

SHARED := $(PL_BUILTIN_SOURCES) $(wildcard ../module/core/engine/*.c ../module/core/policies/lib/*.c)
SOURCES := $(SHARED) $(filter-out $(APART:=/%) $(LEFT_OUT),$(sort $(wildcard */*.c */*/*.c)))
OBJECTS := $(call objects,$(SOURCES))
MAIN := $(call objects,pagelab/main.c)

all: $(TARGETS)
	@:

sim: $O/bin/pagelab
	@:

# Plug-ins find the pl_* helpers in the program.
$O/bin/pagelab: $(OBJECTS) $O/obj/sources
	$(call say,LD)
	@mkdir -p $(@D)
	$Q$(CC) $(ALL_LDFLAGS) -rdynamic -o $@ $(OBJECTS) $(PAGELAB_LIBS)
	$(if $(REMARK),@echo '  NOTE    $(REMARK)')

# Everything but main(), for tests and fuzzers.
$O/obj/libpagelab.a: $(filter-out $(MAIN),$(OBJECTS)) $O/obj/sources
	$(call say,AR)
	$Qrm -f $@ && $(AR) rcsT $@ $(filter %.o,$^)

$O/obj/%.o: $(ROOT)/%.c $O/obj/flags
	$(call say,CC)
	@mkdir -p $(@D)
	$Q$(CC) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

$(call objects,$(SHARED)): private EXTRA_CFLAGS += -DPL_BUILTIN
$(call objects,base/command.c): private EXTRA_CFLAGS += -DPAGELAB_VERSION='"$(VERSION)"'

# These files change only when their contents would.
remember = @mkdir -p $(@D); echo '$1' | cmp -s - $@ || echo '$1' >$@

$O/obj/sources: FORCE
	$(call remember,$(sort $(SOURCES)))

$O/obj/flags: FORCE
	$(call remember,$(VERSION) $(CC) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS))

-include $(shell find $O/obj -name '*.d' 2>/dev/null)
