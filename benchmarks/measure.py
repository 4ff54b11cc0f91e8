"""Clocks and memory gauges for the benchmarks."""

from __future__ import annotations

import gc
import resource
import sys
from collections.abc import Callable
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple


class Timing(NamedTuple):
    """The result of a call, its best, first and median time, and the process's peak memory."""

    result: Any
    seconds: float
    first: float
    megabytes: float
    median: float


def timed(call: Callable[[], Any], repeats: int = 500, patience: float = 3) -> Timing:
    """Time a call up to ``repeats`` times, but start no new call after ``patience`` seconds."""
    gc.collect()  # or a collection that earlier work has left due may fall into the first call
    times: list[float] = []
    while len(times) < repeats and sum(times) < patience:
        result = None  # free the previous result first
        start = perf_counter()
        result = call()
        times.append(perf_counter() - start)
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    return Timing(result, min(times), times[0], peak, median(times))


def duration(seconds: float) -> str:
    """Write a time with three digits."""
    for unit, name in ((1, "s"), (1e-3, "ms")):
        if seconds >= 0.9995 * unit:
            return f"{seconds / unit:.3g} {name}"
    return f"{1e6 * seconds:.3g} us"


def report(name: str, text: str, met: bool = True) -> bool:
    """Print one line of results, and return whether its target was met."""
    print(f"{name:<42}{text}{'' if met else '   MISSED'}", flush=True)
    return met


def compare(
    name: str, ours: Timing, theirs: Timing, agree: bool, at_least: float, peer: str = "Sage"
) -> bool:
    """Print our time beside a peer's. Ours ran first, so its peak memory is its own."""
    if not agree:
        raise AssertionError(f"{name}: the two answers differ")
    ratio = theirs.seconds / ours.seconds
    text = (
        f"{duration(ours.seconds):>8} (median {duration(ours.median)}, "
        f"first {duration(ours.first)}, {ours.megabytes:.0f} MB)   {peer} "
        f"{duration(theirs.seconds)} (median {duration(theirs.median)}, {theirs.megabytes:.0f} MB)"
        f"   {ratio:,.{0 if ratio >= 10 else 2}f}x, target {at_least:.3g}x"
    )
    return report(name, text, ratio >= at_least)
