"""Make the checkout usable from the Sage that runs this script, then run a command there.

Nothing is written into Sage's own folders. The packages that it lacks go to ``.sage-env``,
the kernel is built in the checkout, and ``PYTHONPATH`` leads to both.
"""

from __future__ import annotations

import argparse
import fcntl
import hashlib
import os
import shutil
import sys
import sysconfig
import tempfile
import tomllib
import venv
from importlib.util import find_spec
from pathlib import Path

from with_sage import ENVIRONMENTS, TOOLS, pip_install, run, say

ROOT = TOOLS.parent
KERNEL = Path("sage_metaplectic", "kernel")
EXTENSION = KERNEL / f"_packed{sysconfig.get_config_var('EXT_SUFFIX')}"


def requirements(extras: list[str]) -> list[str]:
    """Return what building the package, running it and these extras need."""
    metadata = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    optional = metadata["project"]["optional-dependencies"]
    needed = metadata["build-system"]["requires"] + metadata["project"]["dependencies"]
    return needed + [line for extra in extras for line in optional[extra]]


def supplement(needed: list[str]) -> Path:
    """Install those of the ``needed`` packages that Sage lacks, and return their folder.

    The folder belongs to a virtual environment that sees Sage's packages. From there pip counts
    them as installed, and never removes or replaces one.
    """
    sages_paths = [path for path in sys.path if path and Path(path) not in (TOOLS, ROOT)]
    identity = hashlib.sha256(repr([sys.executable, sys.version, sages_paths]).encode())
    folder = ENVIRONMENTS / f"packages-{identity.hexdigest()[:8]}"
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    record = folder / "requirements.txt"
    if not record.exists():
        venv.create(folder, clear=True, symlinks=True, with_pip=find_spec("pip") is None)
        (packages / "sage.pth").write_text("\n".join(sages_paths) + "\n")
        record.touch()
    present = record.read_text().splitlines()
    if missing := [line for line in needed if line not in present]:
        say(f"Making sure of {', '.join(missing)}")
        pip_install(folder, *needed)
        record.write_text("\n".join(present + missing))
    return packages


def build_kernel(destination: Path) -> None:
    """Build the kernel of the package in ``destination``, unless it is newer than its sources."""
    built = destination / EXTENSION
    sources = [ROOT / "setup.py", *(ROOT / KERNEL).glob("*.pyx"), *(ROOT / KERNEL).glob("*.hpp")]
    if built.exists() and all(path.stat().st_mtime <= built.stat().st_mtime for path in sources):
        return
    say("Compiling the kernel")
    with tempfile.TemporaryDirectory() as scratch:
        options = ["--build-lib", scratch, "--build-temp", scratch]
        run(sys.executable, ROOT / "setup.py", "--quiet", "build_ext", *options)
        built.unlink(missing_ok=True)  # an old kernel must not outlive a failed build
        if (scratch / EXTENSION).exists():
            shutil.move(scratch / EXTENSION, built)
        else:
            say("The kernel did not compile, so the package will run on plain Python.")


def main() -> None:
    """Prepare everything, and replace this process by the command."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--extras", default="", help="extras of pyproject.toml, with commas")
    parser.add_argument("--no-kernel", action="store_true", help="do not build the kernel")
    parser.add_argument("program", help='"python", "sage" or any other program')
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    options = parser.parse_args()

    os.chdir(ROOT)
    ENVIRONMENTS.mkdir(exist_ok=True)
    with open(ENVIRONMENTS / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        packages = supplement(requirements(options.extras.replace(",", " ").split()))
        paths = [str(ROOT), str(packages), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        if not options.no_kernel:
            build_kernel(ROOT)
    programs = {"python": sys.executable, "sage": os.environ["SAGE"]}
    program = programs.get(options.program, options.program)
    os.execvp(program, [program, *options.arguments])


if __name__ == "__main__":
    main()
