"""Make the checkout usable from the Sage that runs this script, then run a command there.

Nothing is written into Sage's own folders. The packages that it lacks go to ``.sage-env``,
the kernel is built in the checkout, and ``PYTHONPATH`` leads to both.
"""

from __future__ import annotations

import argparse
import ast
import fcntl
import hashlib
import os
import re
import shutil
import sys
import sysconfig
import tempfile
import venv
from importlib.util import find_spec
from pathlib import Path

from with_sage import ENVIRONMENTS, TOOLS, pip_install, run, say

ROOT = TOOLS.parent
KERNEL = Path("sage_metaplectic", "kernel")


def requirements(extras: list[str]) -> list[str]:
    """Return what building the package, running it and these extras need."""
    # Python 3.10 reads no TOML. Each of these lists is on one line, and is valid Python too.
    text = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    lists = dict(re.findall(r"^(\w+) = (\[.*\])$", text, re.MULTILINE))
    names = ["requires", "dependencies", *extras]
    return [line for name in names for line in ast.literal_eval(lists[name])]


def supplement(needed: list[str]) -> Path:
    """Install those of the ``needed`` packages that Sage lacks, and return their folder.

    The folder belongs to a virtual environment that sees Sage's packages. From there pip counts
    them as installed, and never removes or replaces one.
    """
    sages_paths = [path for path in sys.path if path and Path(path) not in (TOOLS, ROOT)]
    identity = hashlib.sha256(repr([sys.executable, sys.version, sages_paths]).encode())
    folder = ENVIRONMENTS / f"packages-{identity.hexdigest()[:8]}"
    packages = Path(sysconfig.get_path("purelib", "posix_prefix", {"base": str(folder)}))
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


def sources(path: Path) -> set[Path]:
    """Return a source file of the kernel, and the headers that it includes at any depth."""
    names = re.findall(
        r'(?:include|extern from) "(.+\.(?:hpp|pxi))"', path.read_text(encoding="utf-8")
    )
    return {path}.union(*(sources(path.parent / name) for name in names))


def build_kernel(destination: Path) -> None:
    """Build in ``destination`` those modules of the kernel that are older than their sources."""
    current, outdated = [], []
    for source in (ROOT / KERNEL).glob("*.pyx"):
        module = KERNEL / f"{source.stem}{sysconfig.get_config_var('EXT_SUFFIX')}"
        changed = max(path.stat().st_mtime for path in {ROOT / "setup.py", *sources(source)})
        if (destination / module).exists() and changed <= (destination / module).stat().st_mtime:
            current.append(module)
        else:
            outdated.append(module)
    if not outdated:
        return
    say("Compiling the kernel")
    with tempfile.TemporaryDirectory() as scratch:
        (scratch / KERNEL).mkdir(parents=True)
        for module in current:  # setuptools skips what it finds built
            shutil.copy(destination / module, scratch / module)
        options = ["--build-lib", scratch, "--build-temp", scratch]
        run(sys.executable, ROOT / "setup.py", "--quiet", "build_ext", *options)
        for module in outdated:
            (destination / module).unlink(missing_ok=True)  # it must not outlive a failed build
            if (scratch / module).exists():
                shutil.move(scratch / module, destination / module)
            else:
                say("The kernel did not compile, so the package will run on plain Python.")


def command(program: str) -> list[str]:
    """Return the words that start a program on this Sage."""
    sage = os.environ["SAGE"]
    if program != "doctest":
        return [{"python": sys.executable, "sage": sage}.get(program, program)]
    folders = getattr(find_spec("sage"), "submodule_search_locations", [])
    if any(Path(folder, "doctest", "__main__.py").exists() for folder in folders):
        return [sys.executable, "-m", "sage.doctest"]  # conda-forge's new sage has no option -t
    return [sage, "-t"]


def main() -> None:
    """Prepare everything, and replace this process by the command."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--extras", default="", help="extras of pyproject.toml, with commas")
    parser.add_argument("--no-kernel", action="store_true", help="do not build the kernel")
    parser.add_argument("program", help='"python", "sage", "doctest" or any other program')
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
    words = command(options.program)
    os.execvp(words[0], [*words, *options.arguments])


if __name__ == "__main__":
    main()
