"""Clocks and memory gauges for the benchmarks."""

from __future__ import annotations

import resource
import sys
from collections.abc import Callable
from time import perf_counter
from typing import Any, NamedTuple


class Timing(NamedTuple):
    """The result of a call, its best and its first time, and the process's peak memory."""

    result: Any
    seconds: float
    first: float
    megabytes: float


def timed(call: Callable[[], Any], repeats: int = 500, patience: float = 3) -> Timing:
    """Time a call up to ``repeats`` times, but start no new call after ``patience`` seconds."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < patience:
        result = None  # free the previous result first
        start = perf_counter()
        result = call()
        times.append(perf_counter() - start)
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    return Timing(result, min(times), times[0], peak)


def duration(seconds: float) -> str:
    """Write a time with three digits."""
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def report(name: str, text: str, met: bool = True) -> bool:
    """Print one line of results, and return whether its target was met."""
    print(f"{name:<42}{text}{'' if met else '   MISSED'}", flush=True)
    return met


def compare(name: str, ours: Timing, theirs: Timing, agree: bool, at_least: int) -> bool:
    """Print our time beside Sage's. Ours ran first, so its peak memory is its own."""
    if not agree:
        raise AssertionError(f"{name}: the two answers differ")
    ratio = theirs.seconds / ours.seconds
    text = (
        f"{duration(ours.seconds):>8} (first {duration(ours.first)}, {ours.megabytes:.0f} MB)"
        f"   Sage {duration(theirs.seconds)} ({theirs.megabytes:.0f} MB)"
        f"   {ratio:,.0f}x, target {at_least}x"
    )
    return report(name, text, ratio >= at_least)
