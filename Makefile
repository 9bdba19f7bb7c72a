PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile --no-loadscope-reorder

# Bytecode is written as modules are first used. Without it, every process that the market starts would compile anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-sqlite test-postgresql test-all lint compiled

run: $(VENV)/.installed
	$(BIN)/python manage.py serve --demo $(ARGS)

test: test-sqlite test-postgresql

test-sqlite test-postgresql: test-%: $(VENV)/.installed-dev
	$(PYTEST) --database=$* --no-repeats $(ARGS)

test-all: $(VENV)/.installed-dev
	$(PYTEST) --database=sqlite $(ARGS)
	$(PYTEST) --database=postgresql $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	DJANGO_SETTINGS_MODULE=tests.settings $(BIN)/python manage.py makemigrations --check --dry-run

# For running the market without make, where Python is told to write no bytecode.
compiled: $(VENV)/.installed
	@$(BIN)/python -m compileall -q -j0 apps nemweb

$(VENV)/.installed: requirements.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("nemweb needs Python 3.11+: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --no-deps -r requirements.txt
	@touch $@

$(VENV)/.installed-dev: requirements-dev.txt $(VENV)/.installed
	$(BIN)/pip install --quiet --no-compile --no-deps -r requirements-dev.txt
	@touch $@
