PYTHON ?= python3
VENV ?= .venv
CONSTRAINTS ?= constraints.txt
# Two for each core, up to 8, because many tests spend their time waiting for a protocol's timer.
WORKERS ?= $(shell $(PYTHON) -c 'import os; print(min(2 * os.cpu_count(), 8))')
export PATH := $(abspath $(VENV))/bin:$(PATH)
PIP = $(VENV)/bin/python -m pip install --quiet --disable-pip-version-check -c $(CONSTRAINTS)

.PHONY: demo test test-packets test-newest lint docs bench fuzz clean

demo: $(VENV)/.ready
	python examples/demo.py

test: $(VENV)/.test-ready
	pytest -n $(WORKERS) --dist worksteal $(ONLY)

# In an emulated guest, which all these tests share. The first run downloads its kernel into build/guest.
test-packets: $(VENV)/.test-ready
	pytest $(or $(ONLY),tests/packets)

# The Ansible face again, on the newest ansible-core that PYTHON can run.
test-newest: build/newest.txt
	$(MAKE) test VENV=.venv-newest CONSTRAINTS=$< ONLY='tests/playbooks tests/resources tests/project/test_modules.py'

lint: $(VENV)/.test-ready
	ruff check .
	ruff format --check .
	mypy
	PYTHONPATH=. lint-imports
	ansible-lint --offline

docs: $(VENV)/.test-ready
	python -m tools.generate

bench: $(VENV)/.test-ready $(VENV)/netcommon
	SRTE_NETCOMMON=$(abspath $(VENV))/netcommon python -m benchmarks $(ONLY)

# Ten minutes for each module of tools/fuzz, or SECONDS.
fuzz: $(VENV)/.ready $(VENV)/atheris
	PYTHONPATH=$(abspath $(VENV))/atheris python -m tools.fuzz $(ONLY) $(if $(SECONDS),--seconds $(SECONDS))

clean:
	rm -rf $(VENV) .venv-newest build dist srte-build

# Install the wheel, then swap its folders for links to the checkout, so that an edit needs no reinstall.
define install
	test -d $(VENV) || $(PYTHON) -m venv $(VENV)
	rm -rf $(VENV)/lib/python*/site-packages/ansible_collections/srte
	$(PIP) '$(1)'
	cd $(VENV)/lib/python*/site-packages/ansible_collections/srte/policy && \
		for part in meta playbooks plugins roles yang; do rm -rf $$part && ln -s '$(CURDIR)'/$$part; done
	touch $(VENV)/.ready $@
endef

$(VENV)/.ready: pyproject.toml $(CONSTRAINTS)
	$(call install,.)

$(VENV)/.test-ready: pyproject.toml $(CONSTRAINTS)
	$(call install,.[test])

# Apart from the environment, because the tests must show that we work without it.
$(VENV)/netcommon: | $(VENV)/.test-ready
	$(PIP) --no-deps --target $@ ansible

# Apart from the test dependencies, because it has wheels for few systems and no test needs it.
$(VENV)/atheris: | $(VENV)/.ready
	$(PIP) --target $@ atheris

build/newest.txt: constraints.txt
	mkdir -p build
	grep -v '^ansible-core=' $< > $@
