PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test slow lint docs bench wheel lowest

demo: $(VENV)/.installed
	$(BIN)/seaweigh demo

# Each worker has a core, so threads in the linear algebra would only compete.
test: $(VENV)/.installed-test
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile -m "not slow"

slow: $(VENV)/.installed-test
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile -m slow

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m lint.structure
	$(BIN)/python -m lint.docstrings

docs: $(VENV)/.installed-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict
	@echo "To read it: $(BIN)/python -m http.server --bind 127.0.0.1 --directory site"

bench: $(VENV)/.installed-heuristics
	$(BIN)/python -m benchmarks.speed

wheel:
	PYTHON=$(PYTHON) .ci/check_wheel

# The oldest release of each dependency that pyproject.toml allows, in an environment of its own.
lowest: $(VENV)/.installed-lowest
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install --quiet --python .venv-lowest --resolution lowest-direct \
		-e ".[cluster,fetch,formats,heuristics,zarr]"
	.venv-lowest/bin/seaweigh demo --out .venv-lowest/demo --json >.venv-lowest/demo.json
	$(BIN)/python -m json.tool .venv-lowest/demo.json >/dev/null
	@echo "The demo runs on the lowest versions."

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e ".[$*]"
	touch $@ $(VENV)/.installed
