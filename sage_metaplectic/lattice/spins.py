"""Spins, which are any hashable objects, and how the ones that a user gives are read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from sage.structure.element import RingElement

from ..support.arguments import sequence
from .colors import color_or_scolor

Spin = Any
Spins = tuple[Spin, ...]

#: Nonzero weights, by ``(left, top, right, bottom)`` or by ``(sw, nw, ne, se)``.
WeightTable = Mapping[Spins, RingElement]

#: The spins of a state: the horizontal ones and the vertical ones, each by rows from the left.
Filling = tuple[tuple[Spins, ...], tuple[Spins, ...]]


def listed(items: Sequence[object]) -> str:
    """Return items as an error message lists them: all, or the first and last of very many."""
    if len(items) > 40:
        return f"{listed(items[:12])}, ..., {items[-1]!r}"
    return ", ".join(map(repr, items))


def counted(number: int, noun: str) -> str:
    """Return a number with its noun."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def read_spin(spin: Any, valid: Sequence[Spin], name: str) -> Spin:
    """Return the one of the ``valid`` spins that a user gave; the error lists them.

    A color or a scolor may be given as it prints.
    """
    with suppress(ValueError):
        return valid[valid.index(spin)]
    if (named := color_or_scolor(spin)) and named in valid:
        return named
    raise ValueError(f"{name} must be one of {listed(valid)}, not {spin!r}")


def spin_sequence(spins: Any, name: str, length: int | None = None) -> Spins:
    """Return the entries of a sequence of spins, or the characters of a string such as "+-+"."""
    return sequence(list(spins) if isinstance(spins, str) else spins, name, length)
