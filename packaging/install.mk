# SPDX-License-Identifier: GPL-2.0
#
# Installing and packaging, for the top Makefile.  The tools find their files
# from where they are (tools/base/paths.h), so the layout below PREFIX is fixed.

PREFIX ?= /usr/local
DEST = $(DESTDIR)$(PREFIX)
PROGRAMS := pagelab pagelab-workload
MAN = $(DEST)/share/man
MAN_PAGES := $(notdir $(wildcard Documentation/*.[15]))
COMPLETION = $(DEST)/share/bash-completion/completions/pagelab
DKMS_SOURCE = $(DESTDIR)/usr/src/pagelab-$(VERSION)

# With the module's source and the VM runner, the tools need no checkout.
MODULE_SOURCE := Kbuild include module
FOR_CHECKOUT := $(addprefix scripts/,bench% build-cross check-layers demo docs lint \
	measure/bench% measure/programs.sh torture)
SCRIPTS := $(filter-out $(FOR_CHECKOUT) scripts/measure,$(wildcard scripts/* scripts/measure/*))
# Some experiments compile the scenarios that the tests of several processes use.
SCENARIOS := $(wildcard selftests/lib/*.[ch] \
	$(addprefix selftests/tick/,experiment_main.c scenario.[ch] worker.[ch]))
DATA := $(MODULE_SOURCE) $(SCRIPTS) $(SCENARIOS) examples

# The module is installed for the kernel that was named, or else the running one.
MODULE_WANTED = $(or $(KDIR),$(KERNEL),$(wildcard /lib/modules/$(shell uname -r)/build))

# $(call copy,FILES,FOLDER): replace FOLDER, with modes that do not depend on umask.
copy = rm -rf "$2" && install -d "$2" && cp -rL --parents $1 "$2" && chmod -R u=rwX,go=rX "$2"

.PHONY: install install-tools install-module install-dkms uninstall uninstall-dkms deb

install: install-tools $(if $(MODULE_WANTED),install-module)
	$(if $(MODULE_WANTED),,@echo "No headers for this kernel: the module will run in the VM only.")

install-tools: tools
	install -D -t "$(DEST)/bin" $(addprefix build/bin/,$(PROGRAMS))
	install -D -m 644 -t "$(DEST)/lib/pagelab" build/lib/libpagelab-preload.so
	$(call copy,$(DATA),$(DEST)/share/pagelab)
	install -D -m 644 -t "$(DEST)/share/doc/pagelab" README.md \
		$(filter-out %.1 %.5,$(wildcard Documentation/*.*))
	install -D -m 644 -t "$(MAN)/man1" Documentation/*.1
	install -D -m 644 -t "$(MAN)/man5" Documentation/*.5
	install -D -m 644 packaging/completion.bash "$(COMPLETION)"

install-module:
	ko=$$($(BUILD_MODULE)) && release=$$(basename "$${ko%/*}") && \
	install -D -m 644 -t "$(DESTDIR)/lib/modules/$$release/extra" "$$ko" \
	$(if $(DESTDIR),,&& /sbin/depmod "$$release")

uninstall:
	rm -f $(foreach p,$(PROGRAMS),"$(DEST)/bin/$p") "$(COMPLETION)" \
		$(foreach p,$(MAN_PAGES),"$(MAN)/man$(subst .,,$(suffix $p))/$p")
	rm -rf $(foreach d,lib share share/doc,"$(DEST)/$d/pagelab")
	for dir in "$(DESTDIR)"/lib/modules/*; do \
		[ ! -e "$$dir/extra/pagelab.ko" ] || { rm "$$dir/extra/pagelab.ko" \
		$(if $(DESTDIR),,&& /sbin/depmod "$${dir##*/}"); } || exit; \
	done

install-dkms:
	$(call copy,$(MODULE_SOURCE),$(DKMS_SOURCE))
	sed 's/@VERSION@/$(VERSION)/' packaging/dkms.conf >"$(DKMS_SOURCE)/dkms.conf"
	$(if $(DESTDIR),,dkms install pagelab/$(VERSION))

uninstall-dkms:
	$(if $(DESTDIR),,dkms remove pagelab/$(VERSION) --all)
	rm -rf "$(DKMS_SOURCE)"

deb:
	@scripts/setup base bpf deb
	@packaging/build-deb
