"""Pens: how the lines of a picture look.

Within each palette any two inks differ by 10 in CIE lightness, so they stay apart in grey and
for color-blind readers. The first three have the hues of the paper's figures.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

#: The inks of the colors c_1 to c_8, and of the scolors w_0 to w_7. Higher indices repeat them.
COLOR_INKS = "#08A479 #013DAA #DF3614 #E99B01 #9D3874 #7BD1FD #1B1B1B #4E2601".split()
SCOLOR_INKS = "#8E1213 #0C8671 #10277A #BD8702 #7446B1 #51B4F1 #1B1B1B #E0C727".split()

#: The inks from the lowest faces to the highest, and from the probability 0 to 1. Both get darker.
HEIGHT_INKS = "#FFF7C8 #5A6EC8".split()
HEAT_INKS = "#FCF3B8 #F9A65A #D8456C #721F81 #140E36".split()

_THICKNESSES = {"color": 1.2, "scolor": 1.2, "underline": 0.6, "seam": 0.8, "heat": 5}


def shade(t: float, inks: Sequence[str]) -> str:
    """Return the ink at ``t``, from 0 to 1, on the scale that passes evenly through some inks."""
    place = t * (len(inks) - 1)
    k = min(int(place), len(inks) - 2)
    pairs = zip(bytes.fromhex(inks[k][1:]), bytes.fromhex(inks[k + 1][1:]), strict=True)
    return "#" + bytes(round(a + (place - k) * (b - a)) for a, b in pairs).hex()


class Pen(NamedTuple):
    """A kind of line; ``number`` says which color or scolor it draws, unless it has its own ink."""

    kind: Literal["color", "scolor", "grid", "rule", "underline", "seam", "heat"]
    number: int = 0
    own_ink: str = ""

    @property
    def is_path(self) -> bool:
        """Whether this pen draws the path of a color or a scolor."""
        return self.kind in ("color", "scolor")

    @property
    def ink(self) -> str:
        """The color, as ``#RRGGBB``."""
        if self.own_ink:
            return self.own_ink
        if self.kind == "color":
            return COLOR_INKS[(self.number - 1) % len(COLOR_INKS)]
        if self.kind == "scolor":
            return SCOLOR_INKS[self.number % len(SCOLOR_INKS)]
        return "#999999" if self.kind in ("rule", "seam") else "#000000"

    @property
    def thickness(self) -> float:
        """The width of the line, in points."""
        return _THICKNESSES.get(self.kind, 0.4)

    @property
    def dots(self) -> tuple[float, float] | None:
        """The lengths of a dot and of a gap, in points; ``None`` for a solid line."""
        return {"scolor": (1.2, 1.0), "underline": (0.6, 0.6), "seam": (3.0, 2.0)}.get(self.kind)


GRID, RULE, UNDERLINE, SEAM = Pen("grid"), Pen("rule"), Pen("underline"), Pen("seam")
