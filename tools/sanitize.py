"""Run the kernel's tests under AddressSanitizer and UndefinedBehaviorSanitizer.

They run on a copy of the kernel alone, in ``build/sanitize``, so Sage is never loaded.
"""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig

from prepare import KERNEL, ROOT, build_kernel

COPY = ROOT / "build" / "sanitize"
SANITIZERS = "-fsanitize=address,undefined -fno-sanitize-recover=all"


def runtime(library: str) -> str:
    """Return the path of one of the C++ compiler's libraries."""
    compiler = shlex.split(os.environ.get("CXX") or sysconfig.get_config_var("CXX"))
    path = subprocess.check_output([*compiler, f"-print-file-name={library}"], text=True).strip()
    if not os.path.isabs(path):
        sys.exit(f"{compiler[0]} has no {library}. This target needs GCC with its sanitizers.")
    return path


def main() -> int:
    """Build the copy, run the tests, and return their exit status."""
    # Python is not built with the sanitizer, so its runtime has to be loaded first.
    preload = f"{runtime('libasan.so')} {runtime('libstdc++.so')}"
    ignored = shutil.ignore_patterns("*.so", "__pycache__")
    shutil.copytree(ROOT / KERNEL, COPY / KERNEL, ignore=ignored, dirs_exist_ok=True)
    (COPY / KERNEL.parent / "__init__.py").touch()

    # Python's own flags would define signed overflow, and hide it from the sanitizer.
    flags = f"{SANITIZERS} -g -fno-omit-frame-pointer -fno-wrapv"
    os.environ.update(
        CFLAGS=flags, CXXFLAGS=flags, LDFLAGS=SANITIZERS, SAGE_METAPLECTIC_REQUIRE_KERNEL="1"
    )
    build_kernel(COPY)

    paths = [path for path in os.environ["PYTHONPATH"].split(os.pathsep) if path != str(ROOT)]
    os.environ.update(
        PYTHONPATH=os.pathsep.join([str(COPY), *paths]),
        LD_PRELOAD=preload,
        ASAN_OPTIONS="detect_leaks=0:allocator_may_return_null=1",  # Python frees little at exit
        UBSAN_OPTIONS="print_stacktrace=1",
    )
    for source in (ROOT / KERNEL).glob("*.pyx"):
        statement = f"import sage_metaplectic.kernel.{source.stem}"
        subprocess.run([sys.executable, "-c", statement], check=True, cwd=COPY)
    # A report goes to the file descriptor and ends the process, so pytest must not capture it.
    pytest = [sys.executable, "-m", "pytest", "--quiet", "--noconftest", "--capture=sys"]
    return subprocess.run([*pytest, ROOT / "tests" / "kernel"], cwd=COPY).returncode


if __name__ == "__main__":
    sys.exit(main())
