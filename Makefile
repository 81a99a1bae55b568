PYTHON ?= python3
VENV ?= .venv
export PATH := $(abspath $(VENV))/bin:$(PATH)

.PHONY: demo test lint docs bench clean

demo: $(VENV)/.ready
	python examples/demo.py

test: $(VENV)/.test-ready
	pytest -n auto

lint: $(VENV)/.test-ready
	ruff check .
	ruff format --check .
	mypy
	PYTHONPATH=. lint-imports
	ansible-lint --offline

docs: $(VENV)/.test-ready
	python -m tools.generate

bench: $(VENV)/.test-ready
	python -m benchmarks

clean:
	rm -rf $(VENV) build dist srte-build

# Install the wheel, then swap its folders for links to the checkout, so that an edit needs no reinstall.
define install
	test -d $(VENV) || $(PYTHON) -m venv $(VENV)
	rm -rf $(VENV)/lib/python*/site-packages/ansible_collections/srte
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check -c constraints.txt '$(1)'
	cd $(VENV)/lib/python*/site-packages/ansible_collections/srte/policy && \
		for part in meta playbooks plugins roles yang; do rm -rf $$part && ln -s '$(CURDIR)'/$$part; done
	touch $(VENV)/.ready $@
endef

$(VENV)/.ready: pyproject.toml constraints.txt
	$(call install,.)

$(VENV)/.test-ready: pyproject.toml constraints.txt
	$(call install,.[test])
