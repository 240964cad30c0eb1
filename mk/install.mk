# make install, make uninstall: with PREFIX and DESTDIR. PROGRAMS=lutc installs the compiler alone.
# make deb: a Debian package of the same files, in build/.

PREFIX ?= /usr/local
BIN_DIR = $(DESTDIR)$(PREFIX)/bin
SHARE_DIR = $(DESTDIR)$(PREFIX)/share
UDEV_DIR = $(DESTDIR)$(PREFIX)/lib/udev/rules.d
VIM_DIR = $(SHARE_DIR)/vim/vimfiles
VERSION := $(shell sed -n 's/.*LUTKIT_VERSION "\(.*\)"/\1/p' base/version.h)

# Each program writes these from the table that its --help comes from.
$(BUILD)/man/%.1: $(BUILD)/bin/%
	$(call say,MAN,$@)
	$(Q)$< --man-page >$@
$(BUILD)/completions/%: $(BUILD)/bin/%
	$(call say,BASH,$@)
	$(Q)$< --bash-completion >$@

.PHONY: installable install uninstall deb
installable: all $(PROGRAMS:%=$(BUILD)/man/%.1) $(PROGRAMS:%=$(BUILD)/completions/%)

install: installable
	install -D -m 755 -t '$(BIN_DIR)' $(PROGRAMS:%=$(BUILD)/bin/%)
	install -D -m 644 -t '$(SHARE_DIR)/man/man1' $(PROGRAMS:%=$(BUILD)/man/%.1)
	install -D -m 644 -t '$(SHARE_DIR)/bash-completion/completions' \
	    $(PROGRAMS:%=$(BUILD)/completions/%)
	install -D -m 644 -t '$(SHARE_DIR)/lutkit/waveforms' waveforms/*
	install -D -m 644 -t '$(SHARE_DIR)/lutkit/examples' examples/*.*
	install -D -m 644 -t '$(SHARE_DIR)/lutkit/examples/film' examples/film/*
	install -D -m 644 -t '$(SHARE_DIR)/doc/lutkit' README.md
	install -D -m 644 -t '$(SHARE_DIR)/doc/lutkit/docs' docs/*.md
	install -D -m 644 -t '$(SHARE_DIR)/doc/lutkit/docs/images' docs/images/*
	install -D -m 644 -t '$(VIM_DIR)/syntax' packaging/vim/syntax/lut.vim
	install -D -m 644 -t '$(VIM_DIR)/ftdetect' packaging/vim/ftdetect/lut.vim
	install -D -m 644 -t '$(UDEV_DIR)' packaging/70-lutkit.rules

# $(call remove,DIRECTORY,FILES): by name, so that a waveform which a user has put there survives.
remove = for file in $(notdir $(2)); do rm -f '$(1)'/"$$file"; done
uninstall:
	$(call remove,$(BIN_DIR),$(PROGRAMS))
	$(call remove,$(SHARE_DIR)/man/man1,$(PROGRAMS:%=%.1))
	$(call remove,$(SHARE_DIR)/bash-completion/completions,$(PROGRAMS))
	$(call remove,$(SHARE_DIR)/lutkit/waveforms,$(wildcard waveforms/*))
	$(call remove,$(SHARE_DIR)/lutkit/examples,$(wildcard examples/*.*))
	$(call remove,$(SHARE_DIR)/lutkit/examples/film,$(wildcard examples/film/*))
	$(call remove,$(SHARE_DIR)/doc/lutkit,README.md)
	$(call remove,$(SHARE_DIR)/doc/lutkit/docs,$(wildcard docs/*.md))
	$(call remove,$(SHARE_DIR)/doc/lutkit/docs/images,$(wildcard docs/images/*))
	rm -f '$(VIM_DIR)/syntax/lut.vim' '$(VIM_DIR)/ftdetect/lut.vim' '$(UDEV_DIR)/70-lutkit.rules'
	for folder in '$(SHARE_DIR)/lutkit' '$(SHARE_DIR)/doc/lutkit'; do \
	    [ ! -d "$$folder" ] || find "$$folder" -type d -empty -delete; done

deb: installable
	rm -rf $(BUILD)/deb
	$(MAKE) -s install PREFIX=/usr DESTDIR=$(BUILD)/deb/debian/lutkit
	packaging/make-deb $(BUILD)/deb $(VERSION)

# These tests install and run the release programs.
test-e2e: installable
