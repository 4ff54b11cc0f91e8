"""How the spins of a model look, and which of them carry colored lines."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from copy import copy
from typing import Any, NamedTuple

from ...drawing.labels import Label, formula, plain
from ...drawing.layout import Look
from ...drawing.pens import Pen
from ...support.arguments import choice, collection, integer, sequence
from ..colors import Color, Scolor, color_or_scolor
from ..spins import Spin, Spins, spin_sequence

#: Gives a pen for each path that a spin carries, or ``None`` if the user said nothing of it.
Pens = Callable[[Spin], tuple[Pen, ...] | None]

#: The labels above a column, and that of the brace over it.
Heading = tuple[list[Label], Label | None]


class Numbering(NamedTuple):
    """Columns that are numbered from ``first`` on, starting at the left or at the right."""

    first: int
    from_the_right: bool = False


class Looks:
    """How the spins of a model look. Ice, whose edges carry colors and scolors, has a subclass.

    ``paths`` is a user's option of that name, and ``has_spin`` tells the spins of the model.
    """

    def __init__(self, paths: Any, has_spin: Callable[[Spin], bool]) -> None:
        self._pens, self.has_spin = _read_paths(paths, has_spin), has_spin
        self.hides: Callable[[Spin], bool] = lambda _: False  # whether a spin has no circle
        self.rounded, self.knows_paths = False, paths is not None
        self.numbering: Numbering | None = None

    def styled(self, corners: Any = None, hide: Any = None) -> Looks:
        """Return the same looks, with those of a picture's options that are given."""
        looks = copy(self)
        if corners is not None:
            looks.rounded = choice(corners, "corners", ["round", "square"]) == "round"
        if isinstance(hide, bool):
            looks.hides = lambda _: hide
        elif hide is not None:
            looks.hides = set(read_spins(hide, "hide", self.has_spin)).__contains__
        return looks

    def require_paths(self, spins: Spins) -> None:
        """Refuse a state with these spins if nobody has said what its paths are."""
        if not self.knows_paths and not any(self.horizontal(spin).pens for spin in set(spins)):
            raise ValueError(
                'the model does not know its paths; name their spins, as in paths=["-"]'
            )

    def horizontal(self, spin: Spin) -> Look:
        """Return the look of a spin by itself."""
        pens = self._pens(spin)
        if pens is None and isinstance(spin, Color | Scolor):
            return Look(formula(spin), (pen(spin),), True, self.hides(spin))
        return Look(_spin_label(spin), pens or (), False, self.hides(spin))

    def vertical(self, j: int, spin: Spin) -> Look:
        """Return the look of a vertical spin in column ``j``, from 0 at the left."""
        return self.horizontal(spin)

    def vertex(self, j: int, key: Spins) -> list[Look]:
        """Return the looks of the left, top, right and bottom spins."""
        return [self.vertical(j, x) if k % 2 else self.horizontal(x) for k, x in enumerate(key)]

    def crossing(self, key: Spins) -> list[Look]:
        """Return the looks of the spins of an R-vertex."""
        return list(map(self.horizontal, key))

    def vertex_name(self, j: int) -> Label:
        """Return the name of the vertices of a column, for a model that has others too."""
        return Label(f"T({j})", f"T^{{({j})}}")


def _spin_label(spin: Spin) -> Label:
    """Return the label of a user's spin; a fused one lists its parts."""
    if not isinstance(spin, tuple) or not spin:
        return plain(spin)
    parts = [plain(x) if isinstance(x, tuple) else _spin_label(x) for x in spin]
    comma = "" if all(len(part.text) == 1 for part in parts) else ","
    text = comma.join(part.text for part in parts)
    if all(part.math for part in parts):
        return Label(text, comma.join(f"{{{part.math}}}" for part in parts))
    return Label(text)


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


def _read_paths(paths: Any, has_spin: Callable[[Spin], bool]) -> Pens:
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
