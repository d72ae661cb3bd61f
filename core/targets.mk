LINT += lint-rust
TEST += test-core test-loom

lint-rust:
	@$(call NEED,cc:build-essential)
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets --all-features -- -D warnings
	cargo clippy --locked -p rimeid -- -D warnings

test-core:
	$(WITH_COORDINATORS) cargo test --locked -p rimeid --all-features

test-loom:
	RUSTFLAGS="--cfg loom" cargo test --locked -p rimeid --lib --target-dir target/loom loom_tests
