"""Build the compiled kernel. Everything else is declared in pyproject.toml."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNEL = Path("sage_metaplectic/kernel")

kernel = Extension(
    "sage_metaplectic.kernel._packed",
    [str(KERNEL / "_packed.pyx")],
    include_dirs=[str(KERNEL)],
    depends=sorted(map(str, KERNEL.glob("*.hpp"))),
    extra_compile_args=["-std=c++17", "-O3", "-pthread"],
    extra_link_args=["-pthread"],
)
extensions = cythonize([kernel], build_dir="build/cython")
extensions[0].optional = True  # without a compiler, the package runs on plain Python

setup(ext_modules=extensions)
