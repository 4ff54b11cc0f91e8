"""What every use of an R-matrix needs: reading it, and placing it where two lines cross."""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatch
from typing import TYPE_CHECKING, Any

from sage.misc.latex import latex
from sage.structure.element import Matrix

from ...drawing.labels import plain
from ..colors import Color, Scolor
from ..models.parameters import stem
from ..models.tables import CROSSING_EDGES, read_table
from ..spins import Spin, Spins, WeightTable, read_spin
from ..weight_rings import ring_of_weights, variable_names
from .equation import placed_table

if TYPE_CHECKING:
    from .r_matrices import RMatrix


@singledispatch
def as_r_matrix(R: Any, name: str = "R") -> RMatrix:
    """Return the R-matrix that a user gave. ``r_matrices`` registers the forms that it may have."""
    form = "a dictionary {(sw, nw, ne, se): weight}"
    if isinstance(R, Matrix):
        raise TypeError(f"{name} is a matrix whose rows have no spins as labels; give {form}")
    raise TypeError(f"{name} must be {form}, not {R!r}")


def with_spins(table: WeightTable, spins: Sequence[Sequence[Spin]], name: str) -> WeightTable:
    """Return an R-matrix in the spins of its two lines; an error names an entry with another."""
    known = [set(line) for line in spins]

    def read(key: Spins, k: int) -> Spin:
        if key[k] in known[k % 2]:
            return key[k]
        return read_spin(
            key[k], spins[k % 2], f"{CROSSING_EDGES[k]} in the entry {key!r} of {name}"
        )

    found = {tuple(read(key, k) for k in range(4)): weight for key, weight in table.items()}
    if len(found) < len(table):
        raise ValueError(f"{name} has two entries for the same spins; remove one")
    return found


def on_lines(
    crossings: Sequence[tuple[RMatrix, int, int]], lines: int
) -> tuple[Any, list[WeightTable]]:
    """Return a ring for some lines, and in it each R-matrix at the crossing of two, from 1."""
    tables = [read_table(R, "R", CROSSING_EDGES) for R, _, _ in crossings]
    stems = [R.lines()[1] for R, _, _ in crossings]
    for table, own in zip(tables, stems, strict=True):
        if lines and own:
            _require_parameters(own, variable_names(ring_of_weights(table.values())))
    names = [f"{z}{k + 1}" for own in stems for z in own for k in range(lines)]
    ring = ring_of_weights((x for table in tables for x in table.values()), names)
    return ring, [
        placed_table(table, ring, [(f"{z}{k}", f"{z}{pair[k - 1]}") for z in own for k in (1, 2)])
        for table, own, (_, *pair) in zip(tables, stems, crossings, strict=True)
    ]


def _require_parameters(stems: Sequence[str], variables: Sequence[str]) -> None:
    """Refuse weights in x1 and x2, say, if z1 and z2 are the ones that would be moved."""
    pairs = [x for x in map(stem, variables) if {f"{x}1", f"{x}2"} <= set(variables)]
    if pairs and set(stems).isdisjoint(map(stem, variables)):
        x, z = pairs[0], stems[0]
        raise ValueError(
            f"R is written in {x}1 and {x}2, and not in {z}1 and {z}2: use "
            f"RMatrix(weights, parameters={x!r}), or parameters=[] if they are constants"
        )


def typeset_spin(spin: Spin) -> str:
    """Return a spin as mathematics that LaTeX and MathJax both take; a user's text stays text."""
    if isinstance(spin, Color | Scolor):
        return str(latex(spin))
    if type(spin) is tuple:
        return f"({', '.join(map(typeset_spin, spin))})"
    text, math = plain(spin)
    # For MathJax, Sage garbles text that has a backslash.
    printable = "".join(c if c.isascii() and c != "\\" else f"[{ord(c):04X}]" for c in text)
    return f"{{{math or latex(printable)}}}"
