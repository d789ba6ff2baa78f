# SPDX-License-Identifier: GPL-2.0
#
# Every C file in this folder is a built-in policy, and every one in prefetch/ a
# built-in prefetcher, named as in its PAGELAB_POLICY().  The module, the tools and
# the tests take the lists from here.

pl_folder := $(dir $(lastword $(MAKEFILE_LIST)))
pl_list = '$(patsubst %.c,X(%),$(notdir $(sort $(wildcard $(pl_folder)$(1)*.c))))'

PL_BUILTIN_SOURCES := $(sort $(wildcard $(pl_folder)*.c $(pl_folder)prefetch/*.c))

# For the file that includes <pagelab/builtin.h>.
PL_BUILTIN_FLAGS := -DPL_BUILTIN_POLICIES=$(call pl_list,) \
	-DPL_BUILTIN_PREFETCHERS=$(call pl_list,prefetch/)
