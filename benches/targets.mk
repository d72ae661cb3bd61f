LINT += lint-benches
BENCH += bench-rust

BENCH_CRATE := --manifest-path benches/rust/Cargo.toml

lint-benches:
	cargo fmt $(BENCH_CRATE) --check
	cargo clippy --locked $(BENCH_CRATE) --target-dir target -- -D warnings

bench-rust: | build/bench
	cargo run --locked --release $(BENCH_CRATE) --target-dir target > build/bench/rust.jsonl
