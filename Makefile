# Targets set up what they need in .venv, so a fresh clone needs only Python 3.11+ and make.

PYTHON  ?= python3
AGAINST ?= $(shell cat tests/project/releases.txt)
SUITES  ?= real classic system
STUBS   ?= clients/python
# Only the command line names a cluster, never a variable that happens to be in the environment.
CONTEXT :=
IMAGE   :=
STORAGE_CLASS :=

BIN     := .venv/bin
PIP     := -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
INSTALL := $(BIN)/python $(PIP)
PYTEST  := $(BIN)/pytest --numprocesses logical --maxprocesses 4 --dist loadfile \
           --no-loadscope-reorder --ignore tests/deploy/containers --ignore tests/deploy/cluster
RUNTIME := .venv/.runtime
DEV     := .venv/.dev
PEERS   := .venv/.peers

# Tests start hundreds of processes, and without bytecode each would compile our sources again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help demo setup kernels test test-all test-docker lint format stubs protos breaking pins
.PHONY: test-kubernetes bench paper soak

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-16s %s\n", $$1, $$2 }' Makefile

demo: $(RUNTIME) ## Set up, and solve the example shop
	$(BIN)/paretoshop solve examples/workshop.csv --time-limit 5

setup: $(DEV) ## Install paretoshop and the development tools in .venv

kernels: $(RUNTIME) ## Compile the search now, and not at its first use
	$(BIN)/python -m paretoshop_services warm-up

test: $(DEV) ## Run the quick tests
	$(PYTEST) -m "not slow" $(ARGS)

test-all: $(DEV) ## Run the slow tests too, but for those that need Docker or a cluster
	$(PYTEST) $(ARGS)

test-docker: $(DEV) ## Build the image, and test it in real containers
	$(BIN)/pytest tests/deploy/containers $(ARGS)

test-kubernetes: $(DEV) ## Test the manifests on the cluster of kubectl's CONTEXT, which pulls IMAGE
	$(BIN)/pytest tests/deploy/cluster --kube-context="$(CONTEXT)" --kube-image="$(IMAGE)" \
		--kube-storage-class="$(STORAGE_CLASS)" $(ARGS)

lint: $(DEV) ## Check style, types, imports and protos, and that the stubs are current
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/oxlint --deny-warnings clients/python
	$(BIN)/buf lint protos
	rm -rf build/stubs
	$(MAKE) --no-print-directory stubs STUBS=build/stubs
	diff -r -x __init__.py -x __pycache__ build/stubs/paretoshop/v1 clients/python/paretoshop/v1

format: $(DEV) ## Format the code, and mend what ruff can
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

protos: stubs ## Generate the Python stubs, docs/api.md and the OpenAPI document from protos/
	$(BIN)/python deploy/api_reference.py

stubs: $(DEV)
	@mkdir -p $(STUBS)
	@$(BIN)/python -m grpc_tools.protoc -I protos protos/paretoshop/v1/*.proto \
		--plugin=$(BIN)/protoc-gen-mypy --plugin=$(BIN)/protoc-gen-mypy_grpc \
		--python_out=$(STUBS) --grpc_python_out=$(STUBS) \
		--mypy_out=quiet:$(STUBS) --mypy_grpc_out=quiet:$(STUBS)

breaking: $(DEV) ## Check that the protos do not break clients of any release, or of AGAINST
	for commit in $(AGAINST); do \
		$(BIN)/buf breaking protos --against ".git#ref=$$commit,subdir=protos" || exit; \
	done

bench: $(PEERS) ## Run the benchmark SUITES on PARETOSHOP_DATA, and write their tables
	$(BIN)/python -m benchmarks run $(SUITES) $(ARGS)
	$(BIN)/python -m benchmarks report

paper: ## The same for the paper's experiments
	$(MAKE) --no-print-directory bench SUITES=paper

soak: $(PEERS) ## Put the service through faults, a crowd and many runs; ARGS=--help has the sizes
	$(BIN)/python -m benchmarks.soak $(ARGS)

# The present pins are kept. To upgrade a package, delete its line first.
pins: ## Bring constraints.txt in line with pyproject.toml
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/python $(PIP) pip
	build/pins/bin/python $(PIP) --no-compile --editable . --group dev --group peers
	build/pins/bin/pip freeze --all --exclude-editable > build/pins/constraints.txt
	mv build/pins/constraints.txt .
	rm -rf build/pins

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("paretoshop needs Python 3.11+: name one with PYTHON=")'
	$(PYTHON) -m venv .venv

$(RUNTIME): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing paretoshop in .venv"
	@$(INSTALL) --editable .
	@$(BIN)/python -m compileall -q clients/python services
	@touch $@

# The pip that comes with Python may be too old for dependency groups.
$(DEV) $(PEERS): .venv/.%: $(RUNTIME)
	@echo "Installing the $* group in .venv"
	@$(INSTALL) pip
	@$(INSTALL) --no-compile --group $*
	@touch $@
