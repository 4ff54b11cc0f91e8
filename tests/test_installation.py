"""Installing the package with pip, and the set-up that the Makefile does. No network is used."""

import json
import os
import shutil
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
NO_COMPILER = {"CC": "no-compiler", "CXX": "no-compiler", "SAGE_METAPLECTIC_REQUIRE_KERNEL": ""}
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]

SESSION = """
import warnings
warnings.simplefilter("always", RuntimeWarning)
import sage_metaplectic
from sage_metaplectic import *
from sage_metaplectic.kernel import COMPILED

G = MetaplecticCover("GL3", 3)
z1, z2, z3 = G.laurent_ring().gens()
value = G.whittaker_function([2, 3, 1], theta=(1, 0, 2))((2, 1, 0))
S = MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1])
assert S.partition_function() == z1**2 * z2 * value != 0
print(sage_metaplectic.__file__, COMPILED, sep="\\n")
"""


def run(*command, cwd=None, check=True, **variables):
    """Run a command that cannot import the package from the checkout."""
    paths = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    paths = [path for path in paths if path and Path(path).resolve() != ROOT]
    paths[:0] = filter(None, [variables.pop("PYTHONPATH", None)])
    environment = {**os.environ, "MAKEFLAGS": "", "PYTHONPATH": os.pathsep.join(map(str, paths))}
    environment.update((name, str(value)) for name, value in variables.items())
    result = subprocess.run(
        list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True
    )
    assert not (check and result.returncode), result.stdout + result.stderr
    return result


def pip(*arguments, **options):
    return run(sys.executable, "-m", "pip", *arguments, *OFFLINE, **options)


def copy_of_the_sources(folder):
    ignored = shutil.ignore_patterns("*.so", "__pycache__")
    for name in ("sage_metaplectic", "tools"):
        shutil.copytree(ROOT / name, folder / name, ignore=ignored)
    for name in ("pyproject.toml", "setup.py", "MANIFEST.in", "README.rst", "Makefile"):
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture
def checkout(tmp_path):
    return copy_of_the_sources(tmp_path / "check out")


@pytest.fixture(scope="module")
def sdist(tmp_path_factory):
    pytest.importorskip("setuptools", "70.1")
    source = copy_of_the_sources(tmp_path_factory.mktemp("source"))
    build = "from setuptools.build_meta import build_sdist; build_sdist('dist')"
    run(sys.executable, "-c", build, cwd=source)
    (archive,) = (source / "dist").iterdir()
    return archive


def install_and_use(requirement, folder, **variables):
    """Return whether the installed package is compiled, and how often it says that it is not."""
    pip("install", "--target", folder / "site", requirement, **variables)
    session = run(sys.executable, "-c", SESSION, cwd=folder, PYTHONPATH=folder / "site")
    location, compiled = session.stdout.splitlines()
    assert Path(location).is_relative_to(folder / "site")
    return compiled == "True", session.stderr.count("without its compiled kernel")


def test_a_wheel_built_from_the_sdist_has_the_kernel(sdist, tmp_path):
    pytest.importorskip("sage_metaplectic.kernel._packed", reason="there is no compiler")
    pip("wheel", "--wheel-dir", tmp_path, sdist, CFLAGS="-g0", CXXFLAGS="-g0")
    (wheel,) = tmp_path.glob("*.whl")
    assert install_and_use(wheel, tmp_path, **NO_COMPILER) == (True, 0)
    (metadata,) = tmp_path.glob("site/*.dist-info/METADATA")
    required = [line for line in metadata.read_text().splitlines() if "Requires-Dist" in line]
    assert all("extra ==" in line for line in required if "sage" in line)


def test_without_a_compiler_the_sdist_installs_and_says_so_once(sdist, tmp_path):
    assert install_and_use(sdist, tmp_path, **NO_COMPILER) == (False, 1)


def test_the_kernel_can_be_required(sdist, tmp_path):
    variables = {**NO_COMPILER, "SAGE_METAPLECTIC_REQUIRE_KERNEL": "1"}
    result = pip("install", "--target", tmp_path, sdist, check=False, **variables)
    assert result.returncode
    assert "no-compiler" in result.stderr


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_install_from_a_git_url(tmp_path):
    pytest.importorskip("setuptools", "70.1")
    source = copy_of_the_sources(tmp_path / "source")
    shutil.copy(ROOT / ".gitignore", source)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *command, cwd=source)
    assert install_and_use(f"git+{source.as_uri()}", tmp_path, **NO_COMPILER) == (False, 1)


def program(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


def mock_sage(path, version="10.9", python_version="3.12.1"):
    """Write a program that answers as a Sage of this version would, and has our Python."""
    answer = json.dumps([version, python_version, sys.executable, os.environ["PATH"]])
    return program(path, f"echo 'sage_metaplectic found: {answer}'")


def make(checkout, *arguments, **variables):
    command = [shutil.which("make"), f"PYTHON={sys.executable}", *arguments]
    return run(*command, cwd=checkout, check=False, **variables)


@pytest.mark.parametrize(
    "versions, reason",
    [
        (("9.4", "3.11.1"), "Sage 9.4"),
        (("8.10", "3.11.1"), "Sage 8.10"),
        (("10.10", "3.9.2"), "Python 3.9.2"),
    ],
)
def test_a_sage_that_is_too_old_is_named(checkout, tmp_path, versions, reason):
    result = make(checkout, "demo", f"SAGE={mock_sage(tmp_path / 'sage', *versions)}")
    assert result.returncode
    assert f"too old: it has {reason}" in result.stderr
    assert not (checkout / ".sage-env").exists()


@pytest.mark.parametrize(
    ("version", "message"),
    [("9.2", "too old: it has Sage 9.2, and sage_metaplectic needs Sage 9.5"), (None, "has none")],
)
def test_the_import_says_in_one_sentence_that_sage_will_not_do(checkout, version, message):
    (checkout / "sage").mkdir()
    (checkout / "sage" / "__init__.py").touch()
    if version:
        (checkout / "sage" / "version.py").write_text(f"version = {version!r}")
    result = run(sys.executable, "-S", "-c", "import sage_metaplectic", cwd=checkout, check=False)
    assert message in result.stderr.splitlines()[-1] and result.stderr.count("Traceback") == 1


def test_a_sage_that_does_not_run_is_named(checkout, tmp_path):
    assert "SAGE=nowhere is no program" in make(checkout, "demo", "SAGE=nowhere").stderr
    broken = program(tmp_path / "sage", "echo no such library >&2; exit 1")
    errors = make(checkout, "demo", f"SAGE={broken}").stderr
    assert "no such library" in errors
    assert "does not start as Sage" in errors


def test_without_sage_one_is_installed_once_even_after_a_failure(checkout, tmp_path):
    # The mock installs an old Sage, so that make stops once it has found it.
    prefix, log = checkout / ".sage-env" / "conda", tmp_path / "log"
    mkdir, cp = shutil.which("mkdir"), shutil.which("cp")
    sage = mock_sage(tmp_path / "old", "9.0")
    script = f"""echo "$@" >> {log}; {mkdir} '{prefix}' '{prefix}/bin' && [ -z "$FAIL" ] &&
        {cp} {sage} '{prefix}/bin/sage'"""
    variables = {"PATH": program(tmp_path / "bin" / "mamba", script).parent, "SAGE": ""}
    mock_sage(tmp_path / "bin" / "sage", "9.1")  # The one on the path will not do either.
    assert "set-up failed" in make(checkout, "demo", FAIL="yes", **variables).stderr
    for _ in range(2):
        assert f"{prefix}/bin/sage is too old" in make(checkout, "demo", **variables).stderr
    assert log.read_text().count("conda-forge") == 2


def test_make_fails_with_a_doctest_and_drops_an_outdated_kernel(checkout, tmp_path):
    pytest.importorskip("setuptools", "70.1")
    pytest.importorskip("distributed")
    if not find_spec("sage.doctest.__main__"):
        pytest.skip("here the doctests need `sage -t`, which the mock lacks")
    outdated = checkout / "sage_metaplectic/kernel" / f"_packed{EXTENSION_SUFFIXES[0]}"
    outdated.touch()
    os.utime(outdated, (0, 0))
    (checkout / "README.rst").write_text(
        "::\n\n    sage: from sage_metaplectic import *\n    sage: GaussSumRing(2).g(0)\n    v\n"
    )
    arguments = ["doctest", "DOCTESTED=README.rst", f"SAGE={mock_sage(tmp_path / 'sage')}"]
    result = make(checkout, *arguments, PIP_NO_INDEX="1", **NO_COMPILER)
    assert result.returncode
    assert "Got:\n    -v" in result.stdout, result.stderr
    assert "plain Python" in result.stderr
    assert not outdated.exists()
