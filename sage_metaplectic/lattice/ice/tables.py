"""The weight tables of metaplectic Iwahori ice, row by row as the paper draws them.

In a row's edges, ``a`` and ``b`` are different colors, and ``x`` and ``y`` different scolors.
The column has the color ``c`` and the scolor ``w``; a vertical edge is empty, ``+``, or carries
both, ``cw``. In a weight, these letters are the indices. There are ``r`` colors, and ``zeta`` is
`z^n`, except in the proof of the Yang-Baxter equation, where it is a variable of its own.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from sage.structure.element import RingElement

#: The value of one of the symbols v, z and zeta.
Value: TypeAlias = RingElement

#: A weight, as a function of those symbols and letters that it names.
Weight = Callable[..., "Value | int"]


class Row(NamedTuple):
    """A configuration of four edges, and its weight as a function of named symbols."""

    edges: str
    weight: Weight


#: The monochrome vertices, by the edges: left, top, right, bottom.
VERTICES = {
    "a1": Row("y + y +", lambda **_: 1),
    "a2": Row("a cw a cw", lambda v, z, c, a, **_: v if c > a else z if c == a else 1),
    "b1": Row("y cw y cw", lambda g, y, w, **_: g(y - w)),
    "b2": Row("a + a +", lambda z, c, a, **_: z if a == c else 1),
    "c1": Row("c + w cw", lambda v, z, **_: (1 - v) * z),
    "c2": Row("w cw c +", lambda **_: 1),
}


def _colors_turn(
    zi: Value, zj: Value, zetai: Value, zetaj: Value, a: int, b: int, c: int, **_: object
) -> Value:
    """Return the weight, over 1 - v, of two colors that meet and do not cross."""
    if a < b:
        return zetai * (zj * ~zi if a < c <= b else 1)
    return zetaj * (zi * ~zj if a >= c > b else 1)


def _color_turns(
    zi: Value, zj: Value, zetai: Value, zetaj: Value, a: int, x: int, c: int, w: int, **_: object
) -> Value:
    """Return the weight, over 1 - v, of a color that turns below a scolor."""
    power = x - w if a < c else x - w - 1
    return (zetai if power >= 0 else zetaj) * (zj * ~zi) ** power


def _mirrored(weight: Weight) -> Weight:
    """Return a weight with the parameters of the two lines exchanged."""
    return lambda zi, zj, zetai, zetaj, **s: weight(zi=zj, zj=zi, zetai=zetaj, zetaj=zetai, **s)


#: The auxiliary R-vertex to the left of a column, by the edges: sw, nw, ne, se.
CROSSINGS = {
    "equal colors": Row("a a a a", lambda v, zetai, zetaj, **_: zetai - v * zetaj),
    "colors cross": Row(
        "a b a b", lambda v, zetai, zetaj, a, b, **_: (v if a < b else 1) * (zetai - zetaj)
    ),
    "colors turn": Row("a b b a", lambda v, **s: (1 - v) * _colors_turn(**s)),
    "equal scolors": Row("x x x x", lambda v, zetai, zetaj, **_: zetaj - v * zetai),
    "scolors cross": Row("x y x y", lambda g, zetai, zetaj, x, y, **_: g(y - x) * (zetai - zetaj)),
    "scolors turn": Row(
        "x y y x",
        lambda v, zi, zj, zetai, zetaj, x, y, **_: (
            (1 - v) * (zetai if y > x else zetaj) * (zj * ~zi) ** (y - x)
        ),
    ),
    "scolor crosses up": Row("x a x a", lambda v, zetai, zetaj, **_: v * (zetai - zetaj)),
    "color crosses up": Row("a x a x", lambda zetai, zetaj, **_: zetai - zetaj),
    "color turns below": Row("a x x a", lambda v, **s: (1 - v) * _color_turns(**s)),
    "color turns above": Row("x a a x", lambda v, **s: (1 - v) * _mirrored(_color_turns)(**s)),
}


def _block_end(z: Value, zeta: Value, r: int, c: int, w: int, **_: object) -> Value | int:
    """Return the factor that a scolor on the right edge gains from the change of basis."""
    return 1 if c < r else z if w > 0 else z * ~zeta


def _turns_in_proof(
    zi: Value, zj: Value, zetai: Value, zetaj: Value, a: int, x: int, c: int, w: int, **_: object
) -> Value:
    """Return :func:`_color_turns` after the change of basis."""
    if a < c:
        return zetai * zj * ~zi * (zetai * ~zetaj if w <= x else 1)
    return zetai * (zetai * ~zetaj if w < x else 1)


#: The rows that the change of basis alters. Colors and scolors now enter only by their order.
PROOF_VERTICES = {
    "a1": Row("y + y +", _block_end),
    "b1": Row("y cw y cw", lambda g, y, w, **s: g(y - w) * _block_end(w=w, **s)),
    "c1": Row("c + w cw", lambda v, zeta, **s: (1 - v) * zeta * _block_end(zeta=zeta, **s)),
    "c2": Row("w cw c +", lambda z, zeta, **_: z * ~zeta),
}

PROOF_CROSSINGS = {
    "scolors turn": Row(
        "x y y x", lambda v, zetai, zetaj, x, y, **_: (1 - v) * (zetai if y > x else zetaj)
    ),
    "color turns below": Row("a x x a", lambda v, **s: (1 - v) * _turns_in_proof(**s)),
    "color turns above": Row("x a a x", lambda v, **s: (1 - v) * _mirrored(_turns_in_proof)(**s)),
}
