# SPDX-License-Identifier: GPL-2.0
obj-m := pagelab.o

pagelab_root := $(dir $(realpath $(src)/Kbuild))
pagelab_objects = $(patsubst $(pagelab_root)%.c,%.o,$(sort $(wildcard $(pagelab_root)module$(1)*.c)))

include $(pagelab_root)module/core/policies/builtin.mk

pagelab-y := $(foreach depth,/ /*/ /*/*/ /*/*/*/,$(call pagelab_objects,$(depth)))
ifneq ($(CONFIG_MEMCG)$(CONFIG_PERF_EVENTS),yy)
pagelab-y := $(filter-out module/govern/%,$(pagelab-y))
endif

ccflags-y := -I$(pagelab_root)include -I$(pagelab_root)module -DPL_BUILTIN
pagelab_probed := $(shell $(CONFIG_SHELL) $(pagelab_root)module/core/base/probe $(srctree)/include)
ccflags-y += $(pagelab_probed)
CFLAGS_module/core/control/plugin.o := $(PL_BUILTIN_FLAGS)

# scripts/build-module may turn CONFIG_DEBUG_INFO_BTF_MODULES off for make, so ask the file.
pagelab_btf := $(shell grep -sx CONFIG_DEBUG_INFO_BTF_MODULES=y $(objtree)/include/config/auto.conf)
ifneq ($(and $(filter -DHAVE_STRUCT_OPS_LINK,$(pagelab_probed)),$(CONFIG_BPF_JIT),$(pagelab_btf)),)
ccflags-y += -DPL_WITH_BPF
else
pagelab-y := $(filter-out module/core/bpf/%,$(pagelab-y))
endif
