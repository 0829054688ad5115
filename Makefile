PYTHON ?= python3
BIN := .venv/bin
# Extra arguments, as in: make test ARGS="-k slide"
ARGS ?=

.PHONY: demo test lint install benchmark

demo: .venv/has-product
	mkdir -p out
	$(BIN)/marker-compact nest examples/jacket.svg --width 150cm -o out/jacket-marker.svg
	@echo "The marker is out/jacket-marker.svg. Open it in Inkscape or a browser."

test: lint .venv/inkex-1.4
	bash .ci/system-packages
	$(BIN)/python -c "from marker_core import kernels; kernels.compile_all()"
	$(BIN)/pytest $(ARGS)

lint: .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

install: .venv/has-product
	$(BIN)/marker-compact install

benchmark: .venv/has-benchmark
	$(BIN)/python -m benchmarks.nesting $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 10))' || \
		{ echo "Python 3.10 or later is needed. Name one: make PYTHON=python3.12 $(MAKECMDGOALS)"; exit 1; }
	$(PYTHON) -m venv .venv || { bash .ci/system-packages python3-venv && $(PYTHON) -m venv .venv; }

.venv/has-product: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/has-test .venv/has-benchmark: .venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@ .venv/has-product

# Apart from the environment and without its dependencies, which would build PyGObject.
.venv/inkex-1.4: | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --target $@ inkex==1.4.1 cssselect
