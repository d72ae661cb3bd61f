LINT += lint-benches
BENCH += bench-rust

BENCH_CRATE := --manifest-path benches/rust/Cargo.toml

lint-benches: venv
	$(VENV)/bin/mypy benches/report
	cargo fmt $(BENCH_CRATE) --check
	cargo clippy --locked $(BENCH_CRATE) --target-dir target -- -D warnings

bench-rust: | build/bench
	cargo build --locked --release $(BENCH_CRATE) --target-dir target
	$(WITH_COORDINATORS) target/release/rimeid-bench > build/bench/rust.jsonl
