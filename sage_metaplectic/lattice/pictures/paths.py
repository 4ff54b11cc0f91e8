"""The argument ``paths``: which spins carry colored lines, and how many."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from ...drawing.pens import Pen
from ...support.arguments import collection, integer, sequence
from ..colors import Color, Scolor, color_or_scolor
from ..spins import Spin, Spins, spin_sequence

#: Gives a pen for each path that a spin carries, or ``None`` if the user said nothing of it.
Pens = Callable[[Spin], tuple[Pen, ...] | None]


def pen(spin: Color | Scolor) -> Pen:
    """Return the pen of a color or a scolor."""
    return Pen("color" if isinstance(spin, Color) else "scolor", spin.index)


def read_spins(given: Any, name: str, has_spin: Callable[[Spin], bool]) -> Spins:
    """Return some of a model's spins. A color or a scolor may be given as it prints."""

    def read(x: Any) -> Any:
        for spin in (x, color_or_scolor(x) or x):
            if isinstance(spin, Hashable) and has_spin(spin):
                return spin
        raise ValueError(f"{name} must name spins of the model, and {x!r} is none of them")

    is_one_name = isinstance(given, str) and (has_spin(given) or color_or_scolor(given))
    if is_one_name or not isinstance(given, Iterable):
        return (read(given),)
    return tuple(map(read, collection(given, name)))


def read_paths(paths: Any, has_spin: Callable[[Spin], bool]) -> Pens:
    """Read a list of spins, a dictionary of their colors, or a function that gives these."""
    if isinstance(paths, Mapping):
        spins = read_spins(list(paths), "paths", has_spin)
        pens = {
            spin: _read_colors(colors, f"paths[{spin!r}]")
            for spin, colors in zip(spins, paths.values(), strict=True)
        }
    elif callable(paths) and not isinstance(paths, Iterable):
        return lambda spin: _read_colors(paths(spin), f"paths({spin!r})")
    else:
        given = () if paths is None else spin_sequence(paths, "paths")
        names_a_spin = all(isinstance(x, Hashable) for x in given) and any(map(has_spin, given))
        if given and not names_a_spin:
            raise ValueError(f"paths must be a list of the model's spins, not {paths!r}")
        pens = {spin: (Pen("color", k),) for k, spin in enumerate(given, start=1)}

    def of_spin(spin: Spin) -> tuple[Pen, ...] | None:
        if spin in pens or not isinstance(spin, tuple):
            return pens.get(spin)
        return tuple(x for part in spin for x in pens.get(part, ()))  # of a fused spin

    return of_spin


def _read_colors(colors: Any, name: str) -> tuple[Pen, ...]:
    """Return the pens for a list of colors, or for a single one."""
    if isinstance(colors, str) or hasattr(colors, "html_color") or not isinstance(colors, Iterable):
        colors = [] if colors is None else [colors]
    return tuple(_read_color(x, f"each color of {name}") for x in sequence(colors, name))


def _read_color(color: Any, name: str) -> Pen:
    """Return the pen for a number, a color or scolor, a name, or ``"#RRGGBB"``."""
    if spin := color_or_scolor(color):
        return pen(spin)
    if hasattr(color, "html_color"):  # one of Sage's
        color = color.html_color()
    if not isinstance(color, str):
        return Pen("color", integer(color, name, minimum=0))
    from sage.plot.colors import colors

    ink = colors[color].html_color() if color in colors else color
    if not re.fullmatch("#[0-9a-fA-F]{6}", ink):
        raise ValueError(
            f'{name} must be a number, a name such as "red" or "#RRGGBB", not {color!r}'
        )
    return Pen("color", own_ink=ink.upper())
