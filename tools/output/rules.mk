# SPDX-License-Identifier: GPL-2.0

PAGELAB_LIBS += -ljansson

$(call objects,output/html.c): output/report.css
$(call objects,output/html.c): private EXTRA_CFLAGS += -Wa,-Ioutput
