LINT += lint-cli
DIST += dist-cli

.PHONY: cli-binary cli-api
# Builds the command as build/bin/rimeid.
cli-binary: build/compiled/rimeid
	@install -CD $< build/bin/rimeid

# Rewrites the listing of commands and flags.
cli-api: cli-binary venv
	$(PYTHON) cli/list_api.py build/bin/rimeid >cli/api.txt

lint-cli: cli-binary venv
	$(PYTHON) -m mypy --strict cli/list_api.py
	$(PYTHON) cli/list_api.py build/bin/rimeid | diff --unified cli/api.txt -

test-cli-conformance: cli-binary venv
	$(SUITE) $(PYTEST) cli/tests/test_conformance.py --program=binary

# test-cli runs only the tests marked `in_packages` on the packages' commands. The other runs them all.
test-cli-in-packages: CLI_TEST_FLAGS := --program=pip --program=npm --ignore=cli/tests/test_install.py
test-cli test-cli-in-packages: cli-binary python-package $(NPM_PROJECT)/installed
	@$(call NEED,/usr/bin/faketime:faketime strace:strace unshare:util-linux mount:mount git:git ip:iproute2)
	@$(NEED_COORDINATORS)
	$(SUITE) $(PYTEST) cli/tests $(CLI_TEST_FLAGS)

dist-cli: optimized cli-binary
	install -D build/bin/rimeid dist/bin/rimeid

# The long form of the test in which state files come and go.
.PHONY: shake
shake: cli-binary python-package
	SHAKE="$(or $(SEED),0) $(or $(SECONDS),3600)" $(PYTEST) -s cli/tests/test_moving_state.py -k come_and_go
