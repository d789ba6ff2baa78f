# SPDX-License-Identifier: GPL-2.0
# The readers and the writer, which need nothing else of pagelab, for tests and fuzzers.

TRACE_READERS := $(filter-out %/record.c %/replay.c %/player.c %/evictions.c, \
	$(wildcard $(ROOT)/tools/trace/*.c))
TRACE_HEADERS := $(wildcard $(ROOT)/tools/trace/*.h)
