"""Run a command of the Makefile on the user's Sage, or on one that this script installs.

    python3 tools/with_sage.py [--extras test,docs] python -m pytest
    python3 tools/with_sage.py --install {conda,passagemath} FOLDER

This half finds Sage, and runs on any Python from 3.8 on. It hands over to ``prepare.py``,
which runs on Sage's Python.
"""

from __future__ import annotations

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

TOOLS = Path(__file__).resolve().parent
ENVIRONMENTS = TOOLS.parent / ".sage-env"

_VERSIONS = runpy.run_path(str(TOOLS.parent / "sage_metaplectic" / "versions.py"))

#: What is installed when there is no Sage to use, and the Python that passagemath needs for it.
RECENT_SAGE, ITS_PYTHON = "10.8", (3, 11)

_MARK = "sage_metaplectic found:"
_PROBE = (
    "import json, os, platform, sys, sage.version; "
    f"print('{_MARK}', json.dumps("
    "[sage.version.version, platform.python_version(), sys.executable, os.environ['PATH']]))"
)
_REMEDY = "Name another one with SAGE=/path/to/sage, or let make install one with SAGE=local."


def say(message: str) -> None:
    """Tell the user what is going on, apart from the command's own output."""
    print(f"[sage_metaplectic] {message}", file=sys.stderr, flush=True)


def run(*command: str | Path) -> None:
    """Run a step of the set-up, and stop with a short message if it fails."""
    words = [str(word) for word in command]
    if subprocess.run(words, stdout=sys.stderr).returncode:
        sys.exit(f"The set-up failed at: {' '.join(words)}")


def pip_install(environment: Path, *arguments: str) -> None:
    """Install packages in a virtual environment."""
    quietly = ["--quiet", "--disable-pip-version-check", "--no-warn-script-location"]
    run(environment / "bin" / "python", "-m", "pip", "install", *quietly, *arguments)


def _conda() -> str | None:
    """Return a program that installs conda packages."""
    return next(filter(None, map(shutil.which, ("micromamba", "mamba", "conda"))), None)


def install(kind: str, folder: Path) -> Path:
    """Install Sage in a folder of its own, unless that is done, and return its program."""
    started, finished = folder.with_name(f"{folder.name}.started"), folder / "finished"
    if not finished.exists():
        if started.exists():  # what is there is left over from an interrupted attempt
            shutil.rmtree(folder, ignore_errors=True)
        if folder.exists():
            sys.exit(f"{folder} exists already. Choose a new folder for Sage.")
        say(f"Installing Sage in {folder}. This takes some minutes and some GB, once.")
        folder.parent.mkdir(parents=True, exist_ok=True)
        started.touch()
        {"conda": _install_conda, "passagemath": _install_passagemath}[kind](folder)
        started.replace(finished)
    return folder / "bin" / "sage"


def _install_conda(folder: Path) -> None:
    """Install SageMath from conda-forge."""
    conda = _conda() or sys.exit("Found none of micromamba, mamba and conda.")
    options = ["--yes", "--quiet", "--override-channels", "--channel", "conda-forge"]
    run(conda, "create", *options, "--prefix", folder, f"sage>={RECENT_SAGE}", "pip")


def _install_passagemath(folder: Path) -> None:
    """Install passagemath's wheels in a virtual environment."""
    if sys.version_info < ITS_PYTHON:
        sys.exit(
            f"passagemath needs Python {ITS_PYTHON[0]}.{ITS_PYTHON[1]} or newer. Name one with "
            "PYTHON=..., or install micromamba."
        )
    run(sys.executable, "-m", "venv", folder)
    pip_install(folder, "--only-binary", ":all:", f"passagemath-standard>={RECENT_SAGE}")


class Sage(NamedTuple):
    """A program, its Python and the ``PATH`` that this needs; and why it will not do, if so."""

    program: str
    python: str = ""
    path: str = ""
    flaw: str = ""


def inspect(program: str) -> Sage:
    """Start a Sage, and ask it for its versions."""
    program = os.path.abspath(program)
    # Debian's runs the first python3 on the PATH, which must be the one beside it.
    beside = {**os.environ, "PATH": os.pathsep.join([os.path.dirname(program), os.environ["PATH"]])}
    probe = subprocess.run([program, "-c", _PROBE], capture_output=True, text=True, env=beside)
    answer = re.search(f"{_MARK}(.*)", probe.stdout)
    if probe.returncode or not answer:
        return Sage(program, flaw=f"{probe.stdout}{probe.stderr}{program} does not start as Sage.")
    version, python_version, python, path = json.loads(answer[1])
    reason = _VERSIONS["shortfall"](version, python_version)
    path = os.pathsep.join([os.path.dirname(python), path])
    return Sage(program, python, path, reason and f"{program} is too old: {reason}.")


def find_sage() -> Sage:
    """Return the Sage that ``SAGE`` names, else a good one on the path, else a local one."""
    wanted = os.environ.get("SAGE", "")
    if wanted not in ("", "local"):
        found = shutil.which(os.path.expanduser(wanted))
        return inspect(found or sys.exit(f"SAGE={wanted} is no program. {_REMEDY}"))
    if not wanted and (found := shutil.which("sage")):
        if not (sage := inspect(found)).flaw:
            return sage
        say(f"{sage.flaw} A local Sage takes its place.")
    kinds = ["conda", "passagemath"] if _conda() else ["passagemath", "conda"]
    installed = [kind for kind in kinds if (ENVIRONMENTS / kind / "finished").exists()]
    kind = (installed or kinds)[0]
    return inspect(str(install(kind, ENVIRONMENTS / kind)))


def main(arguments: list[str]) -> None:
    """Install Sage, or replace this process by ``prepare.py`` on Sage's Python."""
    if arguments[:1] == ["--install"]:
        print(install(arguments[1], Path(arguments[2]).resolve()))
        return
    sage = find_sage()
    if sage.flaw:
        sys.exit(f"{sage.flaw} {_REMEDY}")
    command = [sage.python, str(TOOLS / "prepare.py"), *arguments]
    os.execve(sage.python, command, {**os.environ, "SAGE": sage.program, "PATH": sage.path})


if __name__ == "__main__":
    main(sys.argv[1:])
