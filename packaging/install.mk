# Installing and packaging. Included by the Makefile.
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
ROOT = $(DESTDIR)$(PREFIX)
LIB = $(DESTDIR)$(LIBDIR)
SHARED_FILES = $(shell find $(wildcard cases grids examples) -type f) $(wildcard docs/case.schema.json)
DOCUMENTS = LICENSE $(wildcard README.md) $(shell find $(wildcard docs) -type f ! -name '*.json')

install: all ## install under PREFIX (/usr/local), staged in DESTDIR
	install -D -m 755 $(BUILD)/leeward "$(ROOT)/bin/leeward"
	install -D -m 644 $(BUILD)/libleeward.a "$(LIB)/libleeward.a"
	install -m 644 $(BUILD)/libleeward.so "$(LIB)/libleeward.so.$(VERSION)"
	ln -sf libleeward.so.$(VERSION) "$(LIB)/$(SONAME)"
	ln -sf $(SONAME) "$(LIB)/libleeward.so"
	install -D -m 644 -t "$(ROOT)/include/leeward" $(PUBLIC_HEADERS)
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' \
	    -e 's|@LIBS@|$(strip $(LW_LIBS))|' packaging/leeward.pc.in \
	    | install -D -m 644 /dev/stdin "$(LIB)/pkgconfig/leeward.pc"
	install -D -m 644 packaging/leeward.1 "$(ROOT)/share/man/man1/leeward.1"
	install -D -m 644 packaging/leeward.bash "$(ROOT)/share/bash-completion/completions/leeward"
	@set -e; for file in $(SHARED_FILES); do \
	    install -D -m 644 $$file "$(ROOT)/share/leeward/$${file#docs/}"; done
	@set -e; for file in $(DOCUMENTS); do \
	    install -D -m 644 $$file "$(ROOT)/share/doc/leeward/$$file"; done

uninstall: ## remove what `install` put there
	$(RM) "$(ROOT)/bin/leeward" "$(ROOT)/share/man/man1/leeward.1" \
	    "$(ROOT)/share/bash-completion/completions/leeward" "$(LIB)/pkgconfig/leeward.pc" \
	    $(foreach name,libleeward.a libleeward.so $(SONAME) libleeward.so.$(VERSION),"$(LIB)/$(name)")
	@for file in $(PUBLIC_HEADERS); do $(RM) "$(ROOT)/$$file"; done
	@for file in $(SHARED_FILES); do $(RM) "$(ROOT)/share/leeward/$${file#docs/}"; done
	@for file in $(DOCUMENTS); do $(RM) "$(ROOT)/share/doc/leeward/$$file"; done
	@for folder in include/leeward share/leeward share/doc/leeward; do \
	    [ ! -d "$(ROOT)/$$folder" ] || find "$(ROOT)/$$folder" -type d -empty -delete; done

dist: ## a source archive of the last commit, in BUILD
	@mkdir -p $(BUILD)
	git archive --prefix=leeward-$(VERSION)/ -o $(BUILD)/leeward-$(VERSION).tar.gz HEAD

deb: ## a Debian package with leeward-post, in BUILD
	@packaging/install-dependencies build deb
	$(RM) -r $(BUILD)/debian
	@$(MAKE) install PREFIX=/usr DESTDIR=$(BUILD)/debian/leeward \
	    LIBDIR=/usr/lib/$$(dpkg-architecture -q DEB_HOST_MULTIARCH)
	packaging/build-deb $(BUILD) $(VERSION)

.PHONY: install uninstall dist deb
