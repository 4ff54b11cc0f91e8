"""How ice is drawn: its vertical edges carry colors and scolors, and its columns form blocks."""

from __future__ import annotations

from typing import Any

from ...drawing.labels import Label, indexed, plain
from ...drawing.layout import Look
from ..colors import Color, Scolor
from ..pictures.looks import Heading, Looks, pen
from ..spins import Spin
from .columns import IceColumns


class IceLooks(Looks):
    """The looks of ice with these columns."""

    def __init__(self, columns: IceColumns, paths: Any) -> None:
        if paths is not None:
            raise ValueError("paths is for models of your own; ice knows its paths")
        super().__init__(None, lambda x: isinstance(x, Color | Scolor) or columns.is_spin(x))
        self._columns, self.knows_paths = columns, True

    def vertical(self, j: int, spin: Spin) -> Look:
        if not self._columns.is_spin(spin):  # It belongs to the model of a neighboring row.
            return self.horizontal(spin)
        pens = tuple(pen(x) for pair in self._columns.paths(j, spin) for x in pair)
        return Look(plain(spin if pens else "+"), pens, bool(pens), self.hides(spin))

    def vertex_name(self, j: int) -> Label:
        color, scolor = self._columns.pairs(j)[0]
        parts = [indexed("w", scolor)]
        if self._columns.fusion == "monochrome":
            parts.insert(0, indexed("c", color))
        text, math = "".join(x.text for x in parts), "".join(f"{x.math}" for x in parts)
        return Label(text, f"T^{{{math}}}")


def heading(columns: IceColumns, ncols: int, j: int) -> Heading:
    """Return what stands above column ``j`` of a grid with whole cycles of columns."""
    blocks = columns.blocks(j, ncols)
    first, last = blocks[0], blocks[-1]
    if first != last:
        return [Label(f"{first}..{last}", rf"{first}\ldots{last}")], None
    scolor = [indexed("w", first % columns.n)] if columns.n > 1 else []
    if columns.fusion != "monochrome" or columns.colors == 1:
        return [plain(first), *scolor], None
    block = Label(f"block {first}", rf"\mathrm{{block}}\ {first}")
    return [indexed("c", columns.label(j)[0]), *scolor], block
