# SPDX-License-Identifier: GPL-2.0

include ../module/core/policies/builtin.mk

$(call objects,policy/catalog.c): $O/obj/sources
$(call objects,policy/catalog.c): private EXTRA_CFLAGS += $(PL_BUILTIN_FLAGS)

# Policies in BPF need libbpf 1.4.  Where the system's is older, scripts/setup bpf unpacks one.
libbpf_root := $(shell bash -c '. ../scripts/lib/common.sh; echo "$$cache"')/libbpf/usr
libbpf_own := $(wildcard $(libbpf_root)/lib/$(shell $(CC) -dumpmachine)/libbpf.a)
libbpf_flags := $(if $(libbpf_own),-isystem $(libbpf_root)/include)
libbpf_version := $(shell echo 'LIBBPF_MAJOR_VERSION * 100 + LIBBPF_MINOR_VERSION' | \
	$(CC) $(libbpf_flags) -imacros bpf/libbpf_version.h -imacros libelf.h -E -P -x c - 2>/dev/null)

ifeq ($(shell echo $$(($(or $(libbpf_version),0) >= 104))),1)
LEFT_OUT += policy/without_bpf.c
PAGELAB_LIBS += $(if $(libbpf_own),$(libbpf_own) -lelf -lz,-lbpf)
$(call objects,policy/bpf.c): private EXTRA_CFLAGS += $(libbpf_flags)
else
LEFT_OUT += policy/bpf.c
$O/bin/pagelab: private REMARK := without libbpf 1.4, policies in BPF are left out; see scripts/setup bpf
endif
