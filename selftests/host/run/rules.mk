# SPDX-License-Identifier: GPL-2.0

run_out := $(OUT)/host/run
run_samples := $(ROOT)/selftests/host/run/samples

# Programs that do nothing, built in the ways that decide whether they can take the library.
run_empty := $(addprefix $(run_out)/,static static-pie asan static-asan tsan ubsan static-ubsan)
$(run_out)/static: private HOW := -static
$(run_out)/static-pie: private HOW := -static-pie
$(run_out)/asan: private HOW := -fsanitize=address
$(run_out)/static-asan: private HOW := -fsanitize=address -static-libasan
$(run_out)/tsan: private HOW := -fsanitize=thread
$(run_out)/ubsan: private HOW := -fsanitize=undefined -Wl,--no-as-needed
$(run_out)/static-ubsan: private HOW := -fsanitize=undefined -static-libubsan \
	-u __ubsan_handle_add_overflow

$(run_empty):
	@mkdir -p $(@D)
	@echo 'int main(void) { return 0; }' | $(CC) -fPIE $(HOW) -o $@ -x c -

run_like_go := $(addprefix $(run_out)/like-go-,note gnu sysv)
$(run_like_go): $(run_samples)/like_go.c $(run_out)/where.o $(OUT)/lib/lib.a
$(run_out)/like-go-note: private HOW := -DBY_NOTE
$(run_out)/like-go-gnu: private HOW := -rdynamic -Wl,--hash-style=gnu
$(run_out)/like-go-sysv: private HOW := -rdynamic -Wl,--hash-style=sysv

$(run_out)/occupy $(run_out)/static-occupy: $(run_samples)/occupy.c
$(run_out)/static-occupy: private HOW := -static

$(run_out)/plugins/plugin.so: $(run_samples)/plugin.c
$(run_out)/plugins/plugin.so: private HOW := -shared -fPIC -fno-builtin

run_built := $(run_like_go) $(addprefix $(run_out)/,occupy static-occupy plugins/plugin.so)

$(run_built):
	@mkdir -p $(@D)
	@$(CC) $(TEST_CFLAGS) $(HOW) -o $@ $^ -lm

EXTRA += $(run_empty) $(run_built)

$(run_out)/allocator_test: private LDFLAGS += -rdynamic \
	-Wl,--enable-new-dtags,-rpath,'$$ORIGIN/plugins'
$(run_out)/launch_test: $(filter-out %/outside.c,$(wildcard $(ROOT)/tools/launch/*.[ch]))
