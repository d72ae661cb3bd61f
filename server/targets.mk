DIST += dist-server

SERVER_BUILD := $(or $(CARGO_TARGET_DIR),target)/release
PAGE_MODULE := $(CURDIR)/build/server/snowflakes.js

.PHONY: server-binary
# Needs no wasm toolchain: the page gets its decoder if npm-package has built one. The module is
# copied only when it differs, since a newer file would rebuild the server.
server-binary:
	@$(call NEED,cc:build-essential)
	@mkdir -p build/bin build/server
	@if [[ -f lib/standalone/snowflakes.js ]]; then \
	  install -C -m 644 lib/standalone/snowflakes.js $(PAGE_MODULE); fi
	SERVER_PAGE_MODULE=$$([[ ! -f $(PAGE_MODULE) ]] || echo $(PAGE_MODULE)) \
	  cargo build --locked --release -p rimeid-server
	install -C $(SERVER_BUILD)/rimeid-server build/bin/rimeid-server

dist-server: npm-package
	$(MAKE) server-binary
	install -D build/bin/rimeid-server dist/bin/rimeid-server
