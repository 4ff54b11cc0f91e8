"""Build the compiled kernel. Everything else is declared in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNEL = Path("sage_metaplectic/kernel")

kernel = Extension(
    "sage_metaplectic.kernel._packed",
    [str(KERNEL / "_packed.pyx")],
    include_dirs=[str(KERNEL)],
    depends=sorted(map(str, KERNEL.glob("*.hpp"))),
    # The inner loops are a few words long: vector prologues and calls of memset only slow them.
    extra_compile_args=["-std=c++17", "-O3", "-pthread", "-fno-tree-vectorize", "-fno-builtin"],
    extra_link_args=["-pthread"],
)
extensions = cythonize([kernel], build_dir="build/cython")

# Without a compiler the package runs on plain Python, unless the user insists on the kernel.
extensions[0].optional = os.environ.get("SAGE_METAPLECTIC_REQUIRE_KERNEL", "") in ("", "0")

setup(ext_modules=extensions)
