"""Imports point one way, and the two sides of the main theorem know nothing of each other."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import sage_metaplectic

PACKAGE = Path(sage_metaplectic.__file__).parent
SHARED = ["kernel", "support", "rings", "roots", "drawing"]
SIDES = [["lattice"], ["hecke", "macdonald", "dirichlet", "whittaker"]]
ALLOWED = {"theorems": [*SHARED, *SIDES[0], *SIDES[1], "theorems"]} | {
    layer: chain[: k + 1]
    for chain in (SHARED + side for side in SIDES)
    for k, layer in enumerate(chain)
}
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.glob("*/**/*.py")
}


def imported_names(module):
    """Yield what a module imports, be it only for the type checker."""
    package = ".".join(MODULES[module].relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(MODULES[module].read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{source}.{alias.name}" for alias in node.names)


def innermost(name, among):
    return max((x for x in among if f"{name}.".startswith(f"{x}.")), key=len)


def imported_modules(module):
    ours = [name for name in imported_names(module) if name.startswith("sage_metaplectic.")]
    names = {name.removeprefix("sage_metaplectic.") for name in ours}
    compiled = {name for name in names if name.startswith("kernel._")}
    return {innermost(name, MODULES) for name in names - compiled}


def test_imports_point_towards_the_kernel():
    assert {innermost(module, ALLOWED) for module in MODULES} == set(ALLOWED)
    for module in MODULES:
        layer = innermost(module, ALLOWED)
        for other in imported_modules(module):
            assert innermost(other, ALLOWED) in ALLOWED[layer], f"{module} imports {other}"
        if layer == "kernel":
            assert not [name for name in imported_names(module) if name.split(".")[0] == "sage"]


def test_no_imports_run_in_a_circle():
    graph = {module: imported_modules(module) - {module} for module in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_the_engine_knows_no_model():
    data = "lattice.ice", "lattice.catalog"
    for module in MODULES:
        others = [x for x in imported_modules(module) if x.startswith("lattice.")]
        if module.startswith("lattice.transfer"):
            assert not [x for x in others if x.count(".") > 1 and "transfer" not in x], module
        if module.startswith("lattice.") and not module.startswith(data):
            assert not [x for x in others if x.startswith(data)], module


def test_a_fresh_interpreter_gets_the_public_names_and_no_plotting():
    script = """
import sys
from sage_metaplectic import *
assert check_main_theorem(2, 2, 1) and VertexModel and RootDatum and GaussSumRing
assert "matplotlib" not in sys.modules
assert not {"sage", "lattice", "roots", "rings", "kernel"} & set(globals())
"""
    subprocess.run([sys.executable, "-c", script], check=True)
