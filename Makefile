# Every target sets up what it needs in .venv.
#
#   make quick                    the CPython tests, with a sample of each sweep, in under a minute
#   make host                     all tests but those on emulators
#   make test                     all tests; GNSS_FIRMWARE=RPI_PICO.uf2 adds the emulated RP2040
#   make lint                     ruff and mypy
#   make demo [LOG=file]          fixes and the sky, under real MicroPython
#   make bench [PEERS="path ..."] [LOG=file] [SECTIONS="speed ram"] [ON=bytecode]
#   make fuzz                     coverage-guided fuzzing with atheris
#   make native                   the kernel's machine code, after an edit of its source; needs llvm-22
#   make native-check             fails unless the committed machine code is what a rebuild gives

PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

TOOLS := .venv/.tools-installed
FUZZER := .venv/.fuzzer-installed
NEWEST_MPY_CROSS := .venv/mpy-cross-newest

.PHONY: quick host test lint demo bench fuzz fuzzer native native-check

quick: $(TOOLS)
	$(BIN)/python -m pytest -n auto --dist worksteal -m "not toolchain and not slow"

host: $(TOOLS) $(NEWEST_MPY_CROSS)
	$(BIN)/python -m pytest -n auto -m "not emulator"

test: $(TOOLS) $(NEWEST_MPY_CROSS)
	$(BIN)/python -m pytest -n auto

lint: $(TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

demo: $(TOOLS)
	@PATH="$(BIN):$$PATH" MICROPYPATH=.frozen:lib micropython tools/demo.py $(if $(LOG),"$(LOG)")

bench: $(TOOLS)
	@PYTHONPATH=tools:lib $(BIN)/python -m bench $(SECTIONS) \
		$(addprefix --on ,$(ON)) $(if $(LOG),--log "$(LOG)") $(addprefix --peer ,$(PEERS))

fuzz: fuzzer
	PYTHONPATH=tools:lib $(BIN)/python -m fuzz

native: $(TOOLS)
	PYTHONPATH=tools:lib $(BIN)/python -m native

native-check: $(TOOLS)
	PYTHONPATH=tools:lib $(BIN)/python -m native --check

fuzzer: $(TOOLS) $(FUZZER)

$(BIN)/python:
	$(PYTHON) -m venv .venv

# adafruit_gps is only benchmarked, under MicroPython, so it needs none of Blinka.
$(TOOLS): requirements-dev.txt | $(BIN)/python
	$(INSTALL) -r requirements-dev.txt
	$(INSTALL) --no-deps adafruit-circuitpython-gps==4.0.0
	@touch $@

# Apart from the rest, since on most platforms it has to be built with clang.
$(FUZZER): | $(TOOLS)
	$(INSTALL) atheris==3.0.0
	@touch $@

# The library is built with the pinned mpy-cross, and checked with the newest too.
$(NEWEST_MPY_CROSS): | $(TOOLS)
	$(INSTALL) --no-deps --target $@ mpy-cross==1.29.0.post2
