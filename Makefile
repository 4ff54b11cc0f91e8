# Every target sets up what it needs, and none writes into your Sage.
#
#   SAGE=/path/to/sage   use this Sage instead of the one on the PATH
#   SAGE=local           install one in .sage-env, as happens when there is none
#   ARGS=...             pass options to demo, pytest, bench or sage

PYTHON ?= python3
export SAGE

WITH_SAGE = $(PYTHON) tools/with_sage.py
# conda-forge's Sage reads `--nthreads 0` as one thread.
CORES = $(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
DOCTESTED = README.rst $(wildcard docs/*.rst doctests/*.rst) \
            $(sort $(shell find sage_metaplectic -name '*.py'))

.PHONY: help demo test pytest doctest sage bench docs notebook lint sanitize clean distclean
.NOTPARALLEL:

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "make %-10s %s\n", $$1, $$2 }' Makefile

demo: ## show the main theorem, computed from both sides
	@$(WITH_SAGE) python -m sage_metaplectic.demo $(ARGS)

test: pytest doctest ## run all the tests

pytest: ## run the tests in tests/
	@$(WITH_SAGE) --extras test,dask python -m pytest --quiet \
	    --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

doctest: ## run every example of the package and of its documents
	@$(WITH_SAGE) --extras dask doctest \
	    --force-lib --long --random-seed 0 --nthreads $(CORES) $(DOCTESTED)

sage: ## open a Sage session in which the package can be imported
	@$(WITH_SAGE) sage $(ARGS)

bench: ## time the package against its peers
	@$(WITH_SAGE) python benchmarks/run.py $(ARGS)

docs: ## build the manual in build/docs
	@$(WITH_SAGE) --extras docs python -m sphinx -W -b html docs build/docs

notebook: ## build and run the tour as build/tour.ipynb
	@mkdir -p build
	@$(WITH_SAGE) --extras docs python docs/notebook.py build/tour.ipynb

lint: ## check style, formatting and types
	@$(WITH_SAGE) --extras lint --no-kernel python -m ruff check .
	@$(WITH_SAGE) --extras lint --no-kernel python -m ruff format --check .
	@$(WITH_SAGE) --extras lint --no-kernel python -m mypy

sanitize: ## run the kernel's tests under AddressSanitizer and UBSan
	@$(WITH_SAGE) --extras test --no-kernel python tools/sanitize.py

clean: ## remove what was built
	rm -rf build dist *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache
	rm -f sage_metaplectic/kernel/*.so
	find benchmarks docs sage_metaplectic tests tools -name __pycache__ -prune -exec rm -r {} +

distclean: clean ## remove also what was installed in .sage-env
	rm -rf .sage-env
