# Every target makes the environment that it needs.
PYTHON ?= python3
BIN := .venv/bin
PEERS := .venv-peers/bin

.PHONY: run open test test-lowest lint verify verification-page reference benchmark

run: .venv/ready
	mkdir -p results
	$(BIN)/revet example breakwater-life > results/breakwater-life.toml
	$(BIN)/revet run results/breakwater-life.toml

open: .venv/ready
	mkdir -p results
	cd results && ../$(BIN)/revet open

test: .venv/ready
	$(BIN)/pytest -q -rs -n auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder

test-lowest: .venv/resolver
	$(BIN)/uv venv -q --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install -q --python .venv-lowest --resolution lowest-direct -e '.[cluster,dxf,page]'
	$(BIN)/uv pip install -q --python .venv-lowest hypothesis jsonschema playwright psutil pytest pytest-xdist
	NUMBA_CACHE_DIR=.venv-lowest/kernels .venv-lowest/bin/pytest -q -rs -n auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder $(ONLY)

lint: .venv/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

verify: .venv/resolver
	$(BIN)/pytest -q -n auto --maxprocesses 4 -m slow

verification-page: .venv/ready
	mkdir -p results
	$(BIN)/python -m tests.verification --jobs $(or $(JOBS),1) $(if $(ONLY),--page $(ONLY)) > results/verification.md
	mv results/verification.md docs/verification.md

reference: .venv/ready
	$(BIN)/python -m studies.schema.reference > docs/reference.md
	$(BIN)/python -m tests.python_reference > docs/python-reference.md

benchmark: .venv-peers/ready
	$(PEERS)/python -m tests.benchmarks $(ONLY)

.venv/resolver: .venv/ready
	$(BIN)/python -m pip install -q --group resolver
	touch $@

.venv/ready: GROUP = test
.venv-peers/ready: GROUP = peers
.venv/ready .venv-peers/ready: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("revet needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install -q 'pip>=25.1'
	$(@D)/bin/python -m pip install -q -c constraints.txt 'setuptools>=77' numba scipy shapely
	$(@D)/bin/python -m compileall -q mechanics reliability studies
	$(@D)/bin/python -m mechanics.ahead & \
	$(@D)/bin/python -m pip install -q -c constraints.txt --no-build-isolation -e '.[cluster,dxf,page]' --group $(GROUP) && wait
	touch $@
