"""``make bench``: run every case, or those whose names contain one of the arguments.

Each case gets a fresh process, so that it has its own peak memory and finds nothing cached.
The exit status says whether all answers agreed and all targets were met.
"""

from __future__ import annotations

import os
import platform
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

import sage.all  # noqa: F401
from sage.version import version

from sage_metaplectic import set_number_of_threads
from sage_metaplectic.kernel import COMPILED, threads

MODULES = [import_module(path.stem) for path in sorted(Path(__file__).parent.glob("*_cases.py"))]
CASES = {name: case for module in MODULES for name, case in module.CASES.items()}


def run(name: str) -> bool:
    """Run one case."""
    set_number_of_threads(threads.available())  # a worker of a pool would take only one
    return bool(CASES[name](name))


def main(patterns: list[str]) -> bool:
    """Run the chosen cases one after another."""
    kernel = "compiled kernel" if COMPILED else "NO compiled kernel"
    print(f"Sage {version}, Python {platform.python_version()}, {os.cpu_count()} cores, {kernel}")
    names = [name for name in CASES if not patterns or any(word in name for word in patterns)]
    met = []
    for name in names:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            met.append(pool.submit(run, name).result())
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1:]) else 1)
