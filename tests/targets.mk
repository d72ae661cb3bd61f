LINT += lint-conformance
TEST += test-fleet test-languages

lint-conformance: venv
	$(PYTHON) -m tests.conformance_source | diff --unified tests/conformance.json -

test-fleet: python-package
	@$(NEED_COORDINATORS)
	@$(call NEED,faketime:faketime openssl:openssl)
	$(PYTHON) -m pytest --quiet tests/fleet

test-languages: dist build/npm-project/installed
	@$(call NEED,ruby:ruby php:php-cli curl:curl)
	$(WITH_COORDINATORS) $(PYTHON) -m pytest --quiet tests/test_*.py
