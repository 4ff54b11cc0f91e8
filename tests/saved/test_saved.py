"""What was saved in any released format still opens, and what is damaged says so."""

import io
import pickle
import runpy
import subprocess
import sys
import zlib
from pathlib import Path

import pytest
from sage.all import dumps, load, loads

import sage_metaplectic
from sage_metaplectic import MetaplecticCover, restore
from sage_metaplectic.kernel import terms
from sage_metaplectic.support import persistence

HERE = Path(__file__).parent
FILES = sorted(HERE.glob("format-*/*.sobj"))


@pytest.fixture(scope="module")
def samples():
    return runpy.run_path(str(HERE / "samples.py"))["samples"]()


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_released_files_open(path, samples):
    loaded, expected = load(str(path)), samples[path.stem]
    assert loaded == expected == loads(dumps(expected))
    assert repr(loaded) == repr(expected)


def test_files_open_without_the_compiled_kernel(samples, monkeypatch):
    expected = samples["large-value"].monomial_coefficients()
    monkeypatch.setattr(terms, "COMPILED", False)
    plain = load(str(HERE / "format-1" / "large-value.sobj"))
    assert isinstance(plain.raw_terms, dict)
    assert plain.monomial_coefficients() == expected
    saved = dumps(plain)
    monkeypatch.undo()
    assert loads(saved) == samples["large-value"]


def test_every_kind_has_a_file_and_names_no_module_of_ours(samples):
    kinds, names = set(), set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            if not module.startswith("sage_metaplectic"):
                return super().find_class(module, name)
            names.add((module, name))
            return lambda *data: kinds.add(data[1]) or restore(*data)

    for path in FILES:
        Recorder(io.BytesIO(zlib.decompress(path.read_bytes()))).load()
    assert names == {("sage_metaplectic", "restore")}
    assert kinds == set(persistence._builders)


def test_a_process_that_has_imported_nothing_can_load():
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer))"
    f = MetaplecticCover("GL2", 3).spherical_whittaker_function()((3, 0))
    child = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(f), capture_output=True, check=True
    )
    assert child.stdout.decode().strip() == "z1^3 + (1 - v)*z2^3 + g2*z1^-1*z2^4"


def test_a_changed_byte_among_the_terms_is_noticed(samples):
    data = pickle.dumps(samples["large-value"])
    for place in range(len(data) // 4, len(data) - 100, len(data) // 20):
        damaged = data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]
        with pytest.raises(pickle.UnpicklingError):
            pickle.loads(damaged)


@pytest.mark.parametrize(
    ("payload", "message"),
    [
        ((2, "GaussSumRing", 3), "newer release"),
        ((1, "SomethingNew", 3), "newer release"),
        (("1", "GaussSumRing", 3), "no format version"),
        ((1, "GaussSumRing", -3), "damaged .*n must be at least 1"),
        ((1, "GaussSumRing"), "damaged"),
        ((1, "GaussPolynomial", sage_metaplectic.GaussSumRing(3), [()]), "damaged"),
        ((1, "GaussPolynomial", None, ()), "damaged"),
    ],
)
def test_damaged_and_newer_payloads(payload, message):
    with pytest.raises(pickle.UnpicklingError, match=message):
        restore(*payload)
