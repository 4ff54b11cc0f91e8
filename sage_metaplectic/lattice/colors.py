"""Colors and scolors: the spins of the horizontal edges of ice."""

from __future__ import annotations

import re
from functools import total_ordering
from typing import Any, ClassVar, TypeVar

from ..support.arguments import integer
from ..support.persistence import Saved, restores, saved_as

Kind = TypeVar("Kind", bound="_Attribute")


@total_ordering
class _Attribute:
    """A color or a scolor. There is one object for each, so that they hash as fast as can be."""

    __slots__ = ("_index",)
    _index: int
    _letter: ClassVar[str]
    _least: ClassVar[int]
    _known: ClassVar[dict[tuple[type, int], Any]] = {}

    def __new__(cls: type[Kind], index: Any) -> Kind:
        index = integer(index, f"the index of a {cls.__name__.lower()}", minimum=cls._least)
        spin = super().__new__(cls)
        spin._index = index
        return cls._known.setdefault((cls, index), spin)

    @property
    def index(self) -> int:
        """The subscript: a for the color `c_a`, and x for the scolor `w_x`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: Color(2).index
            2
        """
        return self._index

    def __repr__(self) -> str:
        return f"{self._letter}{self._index}"

    def _latex_(self) -> str:
        return f"{self._letter}_{{{self._index}}}"

    def __lt__(self, other: object) -> bool:
        if not isinstance(other, _Attribute):
            return NotImplemented
        return (self._letter, self._index) < (other._letter, other._index)

    def __reduce__(self) -> Saved:
        return saved_as(type(self).__name__, self._index)


@restores("Color")
class Color(_Attribute):
    """The color `c_a`, for a = 1, 2, ...; its paths run down and to the right.

    Colors are ordered by their indices, and come before all scolors.

    INPUT: ``index`` -- the integer a

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: sorted([Scolor(0), Color(2), Color(1)])
        [c1, c2, w0]
    """

    __slots__ = ()
    _letter = "c"
    _least = 1


@restores("Scolor")
class Scolor(_Attribute):
    """The scolor `w_x`, for x = 0, 1, ...; its paths run down and to the left.

    INPUT: ``index`` -- the integer x

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: Scolor(1), Scolor(1) == Color(1)
        (w1, False)
    """

    __slots__ = ()
    _letter = "w"
    _least = 0


def named(x: Any, kind: type[Kind]) -> Kind | None:
    """Return the spin of one kind that ``x`` is, or prints as; or else ``None``."""
    if isinstance(x, str) and re.fullmatch(rf"{kind._letter}(0|[1-9][0-9]{{0,8}})", x):
        return kind(int(x[1:])) if int(x[1:]) >= kind._least else None
    return x if isinstance(x, kind) else None


def color_or_scolor(x: Any) -> Color | Scolor | None:
    """Return the color or the scolor that ``x`` is, or prints as; or else ``None``."""
    return named(x, Color) or named(x, Scolor)


def horizontal_spins(r: int, n: int) -> tuple[Color | Scolor, ...]:
    """Return the r colors and the n scolors."""
    return (*map(Color, range(1, r + 1)), *map(Scolor, range(n)))
