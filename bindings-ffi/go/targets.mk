LINT += lint-go
TEST += test-go test-c-go-installs
DIST += dist-go
BENCH += bench-go
.PHONY: go-api

# Go's build cache does not see into a C library, so the header's hash goes into the flags.
GO = $(FFI_PKG_CONFIG) \
  CGO_CFLAGS="-O2 -DRIMEID_BUILD=$$(cksum < $(CURDIR)/dist/c/include/rimeid.h | tr ' ' _)" go
GO_MODULE := -C bindings-ffi/go
# Declarations and fields, without their comments.
GO_API = for package in $$($(GO) list $(GO_MODULE) ./...); do \
    echo "package $$package"; \
    $(GO) doc $(GO_MODULE) -all $$package | grep -P '^(func |type |const |var |[})]|\t[A-Z*])' | tr -s ' '; \
  done

go-api: dist-c
	$(GO_API) > bindings-ffi/go/api.txt

lint-go: dist-c
	@$(call NEED,go:golang-go)
	@! gofmt -l bindings-ffi/{go,installs} benches/go | grep . || { echo "Run gofmt -w on these." >&2; exit 1; }
	$(GO) vet $(GO_MODULE) ./...
	$(GO) vet -C benches/go ./...
	@$(GO_API) | diff -u bindings-ffi/go/api.txt - \
	  || { echo "bindings-ffi/go/api.txt is stale: run make go-api" >&2; exit 1; }

test-go: dist-c server-binary
	@$(call NEED,go:golang-go faketime:faketime)
	$(WITH_COORDINATORS) env $(GO) test $(GO_MODULE) -race -count=1 ./...
	CGO_ENABLED=0 go test $(GO_MODULE) -count=1 ./client

dist-go: dist-c
	rm -rf dist/go && mkdir -p dist/go
	tar -C bindings-ffi/go --exclude='*_test.go' --exclude=targets.mk --exclude=api.txt -c . | tar -C dist/go -x
	cp LICENSE dist/go

test-c-go-installs: dist-go
	@$(call NEED,go:golang-go c++:g++)
	bindings-ffi/installs/run

bench-go: dist-c | build/bench
	@$(call NEED,go:golang-go)
	rm -f build/go-bench
	$(GO) build -C benches/go -o $(CURDIR)/build/go-bench
	build/go-bench > build/bench/go.jsonl
