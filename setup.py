"""Build the compiled kernel. Everything else is declared in pyproject.toml."""

import os
import sys
from pathlib import Path

from setuptools import Extension, setup

# Cython imports Pythran if it is there, and the one in some old builds of Sage fails on import.
sys.modules["pythran"] = None
from Cython.Build import cythonize  # noqa: E402

KERNEL = Path("sage_metaplectic/kernel")

# The inner loops are a few words long: vector prologues and calls of memset only slow them.
FLAGS = ["-std=c++17", "-O3", "-pthread", "-fno-tree-vectorize", "-fno-builtin"]

modules = [
    Extension(
        f"sage_metaplectic.kernel.{source.stem}",
        [str(source)],
        include_dirs=[str(KERNEL)],
        depends=sorted(map(str, KERNEL.rglob("*.hpp"))),
        extra_compile_args=FLAGS,
        extra_link_args=["-pthread"],
    )
    for source in sorted(KERNEL.glob("*.pyx"))
]
extensions = cythonize(modules, build_dir="build/cython")

# Without a compiler the package runs on plain Python, unless the user insists on the kernel.
for extension in extensions:
    extension.optional = os.environ.get("SAGE_METAPLECTIC_REQUIRE_KERNEL", "") in ("", "0")

setup(ext_modules=extensions, options={"build_ext": {"parallel": min(4, os.cpu_count() or 1)}})
