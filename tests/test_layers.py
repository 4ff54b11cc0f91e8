"""Imports point one way, and the two sides of the main theorem know nothing of each other."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import sage_metaplectic

PACKAGE = Path(sage_metaplectic.__file__).parent
SHARED = ["kernel", "support", "rings", "roots", "drawing"]
ALLOWED = {layer: SHARED[: k + 1] for k, layer in enumerate(SHARED)} | {
    "lattice": [*SHARED, "lattice"],
    "whittaker": [*SHARED, "whittaker"],
    "theorems": [*SHARED, "lattice", "whittaker", "theorems"],
}


def imported_modules(layer):
    for path in (PACKAGE / layer).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                name = "." * node.level + (node.module or "")
                module = resolve_name(name, f"sage_metaplectic.{layer}")
                yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", ALLOWED)
def test_imports_point_towards_the_kernel(layer):
    parts = [name.split(".") for name in imported_modules(layer)]
    ours = {part[1] for part in parts if part[0] == "sage_metaplectic"}
    assert layer in ours <= set(ALLOWED[layer])
    assert layer != "kernel" or not any(part[0] == "sage" for part in parts)


def test_a_fresh_interpreter_gets_the_public_names_and_no_plotting():
    script = """
import sys
from sage_metaplectic import *
assert check_main_theorem(2, 2, 1) and VertexModel and RootDatum and GaussSumRing
assert "matplotlib" not in sys.modules
assert not {"sage", "lattice", "roots", "rings", "kernel"} & set(globals())
"""
    subprocess.run([sys.executable, "-c", script], check=True)
