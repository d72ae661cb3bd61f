LINT += lint-rust lint-rust-api
TEST += test-core test-loom
.PHONY: rust-api check-platforms

lint-rust:
	@$(call NEED,cc:build-essential)
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets --all-features -- -D warnings
	cargo clippy --locked -p rimeid -- -D warnings

RUST_API = rm -rf target/doc; \
  RUSTDOCFLAGS=-Dwarnings cargo doc --locked --no-deps -p rimeid --features config-file,mask,serde; \
  $(PYTHON) core/list_api.py target/doc/rimeid

rust-api: venv
	$(RUST_API) > core/api.txt

lint-rust-api: venv
	$(VENV)/bin/mypy core/list_api.py
	$(RUST_API) | diff --unified core/api.txt - \
	  || { echo "The Rust API changed. If that is meant, run: make rust-api" >&2; exit 1; }

test-core:
	$(WITH_COORDINATORS) cargo test --locked -p rimeid --all-features

test-loom:
	RUSTFLAGS="--cfg loom" cargo test --locked -p rimeid --lib --target-dir target/loom loom_tests

# Type-checks the workspace for other platforms, with Debian's compiler and the source of its
# standard library. ring's C code needs each platform's own compiler, so its build is left out.
PLATFORMS := aarch64-unknown-linux-gnu aarch64-apple-darwin
RING_LINKS = $(shell cargo pkgid ring | sed 's/.*@/ring_core_/; s/\./_/g')_
check-platforms:
	@$(call NEED,/usr/bin/rustc:rustc-web /usr/bin/cargo:cargo-web /usr/lib/rustlib/src/rust:rust-web-src)
	RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc /usr/bin/cargo check --locked -Zbuild-std \
	  --workspace --exclude rimeid-wasm --target-dir target/platforms \
	  $(foreach it,$(PLATFORMS),--target $(it) --config 'target.$(it).$(RING_LINKS).rustc-cfg=[]')
