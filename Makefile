PYTHON ?= python3
BIN := .venv/bin
OLDEST ?= .venv-oldest

.PHONY: demo test quick compiled oldest lint studies benchmarks docs

demo: .venv/runs
	mkdir -p demo
	test -f demo/sent.toml || $(BIN)/femcrack new sent demo/sent.toml
	$(BIN)/femcrack run demo/sent.toml -o demo/results

# The tests run side by side, and more threads would only get in each other's way.
test quick oldest: export OPENBLAS_NUM_THREADS := 1

test: lint compiled
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

quick: compiled
	$(BIN)/pytest -q -n auto --maxprocesses 4 -m "not slow"

# The tests start hundreds of processes, and where Python keeps no bytecode each would compile.
compiled: .venv/checks
	$(BIN)/python -m compileall -q femcrack

# The quick tests, with each dependency at its lower bound. Those have wheels for Python 3.11.
oldest:
	"$(PYTHON)" -m venv --clear "$(OLDEST)"
	"$(PYTHON)" scripts/lower_bounds.py > "$(OLDEST)/bounds.txt"
	"$(OLDEST)/bin/pip" install --quiet --disable-pip-version-check --prefer-binary \
		--constraint "$(OLDEST)/bounds.txt" --editable '.[dev]'
	"$(OLDEST)/bin/pytest" -q -n auto --maxprocesses 4 -m "not slow"

lint: .venv/checks
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

studies: .venv/runs
	for study in studies/*/study.py; do $(BIN)/python $$study || exit; done

benchmarks: .venv/checks
	$(BIN)/python benchmarks/run_all.py

docs: .venv/checks
	$(BIN)/python scripts/generate_docs.py

.venv/runs .venv/checks: pyproject.toml scripts/setup.sh
	PYTHON="$(PYTHON)" sh scripts/setup.sh $(@F)
	touch $@
