PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check
TSC := .venv/typescript/node_modules/.bin/tsc
# Extra arguments, as in: make test ARGS="-k slide"
ARGS ?=

.PHONY: demo test pytest test-inkscape-1.4 test-wine lint install package pictures benchmark lock

demo: $(VENV)/has-product
	mkdir -p out
	$(BIN)/marker-compact nest examples/jacket.svg --width 150cm -o out/jacket-marker.svg
	@echo "The marker is out/jacket-marker.svg. Open it in Inkscape or a browser."

test: lint pytest

pytest: $(VENV)/has-test .venv/inkex-1.4
	bash .ci/system-packages
	$(BIN)/python -c "from marker_core import kernels; kernels.compile_all()"
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

test-inkscape-1.4:
	bash .ci/trixie bash .ci/system-packages make ca-certificates python3-venv python3-tk python3-tinycss2 \
		adwaita-icon-theme librsvg2-common
	bash .ci/trixie make pytest VENV=.venv/trixie ARGS="tests/inkscape tests/install tests/launcher $(ARGS)"

test-wine: | $(BIN)/pip
	$(PIP) uv
	UV=$(BIN)/uv bash .ci/wine -m pytest --numprocesses 2 --dist worksteal $(ARGS)

lint: $(VENV)/has-test $(TSC)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@# The last numpy for Python 3.10 mistypes the shapes of its arrays.
	if $(BIN)/python -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then $(BIN)/mypy; \
		else echo "Types are checked on Python 3.11 and later."; fi
	$(foreach project,$(wildcard tests/*/tsconfig.json),$(TSC) --project $(project))

install: $(VENV)/has-product
	$(BIN)/marker-compact install

package: $(VENV)/has-product
	$(BIN)/python -m marker_compact.install.package

pictures: $(VENV)/has-test
	PYTHONPATH=.:tests $(BIN)/python -m manual_pictures

benchmark: $(VENV)/has-benchmark
	$(BIN)/python -m benchmarks.nesting $(ARGS)

# After a change of dependencies. ARGS=--upgrade takes the newest releases that pyproject.toml allows.
lock: | $(BIN)/pip
	$(PIP) uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.10 --all-extras --no-annotate \
		--custom-compile-command "make lock" --output-file requirements.lock $(ARGS) pyproject.toml

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 10))' || \
		{ echo "Python 3.10 or later is needed. Name one: make PYTHON=python3.12 $(MAKECMDGOALS)"; exit 1; }
	$(PYTHON) -m venv $(VENV) || { bash .ci/system-packages python3-venv && $(PYTHON) -m venv $(VENV); }

$(VENV)/has-product: pyproject.toml requirements.lock | $(BIN)/pip
	$(PIP) --constraint requirements.lock --editable .
	touch $@

$(VENV)/has-test $(VENV)/has-benchmark: $(VENV)/has-%: pyproject.toml requirements.lock | $(BIN)/pip
	@# pyclipper has no wheel for the newest Python.
	command -v c++ >/dev/null || bash .ci/system-packages g++
	$(PIP) --constraint requirements.lock --editable ".[$*]"
	touch $@ $(VENV)/has-product

# Apart from the environment and without its dependencies, which would build PyGObject.
.venv/inkex-1.4: | $(BIN)/pip
	$(PIP) --no-deps --target $@ inkex==1.4.1 cssselect==1.3.0

# It checks the JSDoc types of the workbench's page.
$(TSC): | $(BIN)/pip
	command -v npm >/dev/null || bash .ci/system-packages npm
	npm install --silent --no-save --no-package-lock --prefix .venv/typescript typescript@5.9.3
