"""Hopeless requests, the memory budget and interrupts."""

import gc
import signal
import subprocess
import sys

import pytest
from cysignals.alarm import AlarmInterrupt, cancel_alarm
from sage.all import GF

from sage_metaplectic import MetaplecticCover, memory_budget
from sage_metaplectic.kernel import COMPILED, terms

#: Runs in a child whose memory and processor time the system caps.
CAPPED = """
import resource
from sage_metaplectic import *

phi = MetaplecticCover("GL3", 2).spherical_whittaker_function()
before = phi((4, 2, 0))
with open("/proc/self/statm") as status:
    mapped = int(status.read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + 600 * 10**6,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))

growing = MetaplecticCover("GL9", 1).whittaker_function(list(range(1, 9)) * 4)
for size in ("100 MB", "1 TB"):
    set_memory_budget(size)
    try:
        growing([40 * k for k in range(8, -1, -1)])
    except MemoryError as error:
        print("budget" if "budget" in str(error) else "system")
    assert phi((4, 2, 0)) == before
"""


@pytest.mark.skipif(sys.platform != "linux" or not COMPILED, reason="needs Linux and the kernel")
def test_the_session_survives_the_budget_and_the_systems_cap():
    child = subprocess.run([sys.executable, "-c", CAPPED], capture_output=True, text=True)
    assert child.stdout.split() == ["budget", "system"], child.stderr
    assert child.returncode == 0


@pytest.mark.parametrize(
    "request_",
    [
        lambda: MetaplecticCover("E8", 1).spherical_whittaker_function()([0] * 8),
        lambda: MetaplecticCover("E8", 30).spherical_whittaker_function()([0] * 8),
        lambda: MetaplecticCover("GL2", 1).spherical_whittaker_function()((10**12, 0)),
        lambda: MetaplecticCover("GL2", 3).whittaker_function([1])((10**100, 0)),
        lambda: MetaplecticCover("GL3", 1).whittaker_function([1, 2])((2 * 10**6, 10**6, 0)),
        lambda: MetaplecticCover("GL60", 2).whittaker_function(range(60, 0, -1))([0] * 60),
        lambda: MetaplecticCover("GL3", 2).spherical_whittaker_function()((10**400, 5, 0)),
        lambda: MetaplecticCover("GL30", 1).whittaker_function(range(30, 0, -1))([0] * 30),
    ],
)
def test_hopeless_values_are_refused_with_a_size_and_a_remedy(request_, budget):
    budget("8 GB")
    with pytest.raises(MemoryError, match=r"estimated .* budget is 8 GB.* at a point"):
        request_()


def test_a_hopeless_point_value_is_refused():
    phi = MetaplecticCover("E8", 1).spherical_whittaker_function()
    with pytest.raises(MemoryError, match="696729600"):
        phi([0] * 8, z=[2] * 8, v=3)


def test_plain_python_obeys_the_budget(budget, monkeypatch):
    monkeypatch.setattr(terms, "COMPILED", False)
    monkeypatch.setattr(terms, "_warn_uncompiled", lambda: None)
    budget("2 MB")
    with pytest.raises(MemoryError, match="plain Python"):
        MetaplecticCover("GL4", 1).whittaker_function([1, 2, 3])((90, 60, 30, 0))


@pytest.mark.parametrize(
    ("size", "expected"), [(10**9, 10**9), (2e9, 2 * 10**9), ("512MiB", 2**29), (" 3 g", 3 * 10**9)]
)
def test_budgets_as_people_write_them(size, expected, budget):
    budget(size)
    assert memory_budget() == expected


@pytest.mark.parametrize("size", [0, 4, -1, "lots", "4 GBs", True, float("inf"), [1]])
def test_bad_budgets(size, budget):
    with pytest.raises(ValueError, match="size must be"):
        budget(size)


@pytest.mark.skipif(not COMPILED, reason="needs the compiled kernel")
@pytest.mark.parametrize(
    ("group", "la", "ring"),
    [
        ("GL6", (20, 16, 12, 8, 4, 0), None),
        ("E8", [0] * 8, GF(2**61 - 1)),
        ("GL8", [10**6] + [0] * 7, GF(2**89 - 1)),
    ],
)
def test_an_alarm_leaks_nothing_and_leaves_objects_usable(group, la, ring):
    from sage_metaplectic.kernel._packed import bytes_in_use

    phi = MetaplecticCover("GL6", 2).spherical_whittaker_function()
    small, large = phi([0] * 6), MetaplecticCover(group, 2).spherical_whittaker_function()
    values = {} if ring is None else {"z": (2, 3, 5, 7, 11, 13, 17, 19), "g": {1: ring(2)}}
    before = bytes_in_use()
    # Hypothesis's callback would swallow an alarm. While pytest then keeps that exception, Sage
    # collects garbage for each integer that it frees, and so the next alarm is swallowed too.
    callbacks, gc.callbacks[:] = gc.callbacks[:], []
    try:
        with pytest.raises(AlarmInterrupt):
            # The alarm repeats, since Python drops one that arrives during a finalizer.
            signal.setitimer(signal.ITIMER_REAL, 0.2, 2)
            for _ in range(100):
                large(la, **values)
    finally:
        cancel_alarm()
        gc.callbacks[:] = callbacks
    assert bytes_in_use() <= before
    assert phi([0] * 6) == small
