"""Tables of weights as users type them, and as they print."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.structure.parent import Parent

from ...rings.conversion import rename
from ...support.report import Cases
from ..single_weights import as_weight
from ..spins import WeightTable, counted

VERTEX_EDGES = ("left", "top", "right", "bottom")
CROSSING_EDGES = ("sw", "nw", "ne", "se")


def read_table(table: Any, name: str, edges: tuple[str, ...]) -> WeightTable:
    """Return a dictionary from the spins of some edges to their weight, in a Sage ring."""
    key_form = f"({', '.join(edges)})"
    if not isinstance(table, Mapping):
        raise TypeError(f"{name} must be a dictionary {{{key_form}: weight}}, not {table!r}")
    weights = {}
    for key, weight in table.items():
        spins = tuple(key) if isinstance(key, str | tuple) else ()  # "+-+-" is four spins
        if not isinstance(key, str | tuple) or len(spins) != len(edges):
            count = "four spins" if len(edges) == 4 else counted(len(edges), "spin")
            raise ValueError(f"each key of {name} must be {count} {key_form}, not {key!r}")
        if spins in weights:
            raise ValueError(f"{name} has two entries for {spins!r}; remove one")
        weights[spins] = as_weight(weight, f"the weight of {key!r} in {name}")
    return weights


def moved_table(table: WeightTable, ring: Parent, name: str, advice: str) -> WeightTable:
    """Return a table with its weights in ``ring``; an error names the entry that does not fit."""
    moved = {}
    for key, weight in table.items():
        try:
            moved[key] = rename(weight, ring, {})
        except (TypeError, ValueError) as error:
            raise ValueError(f"in the weight of {key!r} in {name}, {error}: {advice}") from None
    return moved


def table_text(table: WeightTable, edges: tuple[str, ...]) -> str:
    """Return a table as aligned text, one entry a line."""
    rows = [(*edges, "weight")] + [(*map(str, key), str(weight)) for key, weight in table.items()]
    widths = [max(len(row[k]) for row in rows) for k in range(4)] + [0]
    return "\n".join("  ".join(map(str.ljust, row, widths)) for row in rows)


def compared_entries(
    left: WeightTable,
    right: WeightTable,
    edges: tuple[str, ...],
    case: Mapping[str, Any] | None = None,
) -> Cases:
    """Yield the entries of two tables side by side, for a report."""
    for key in {**left, **right}:
        spins = dict(zip(edges, key, strict=True))
        yield {**(case or {}), **spins}, left.get(key, 0), right.get(key, 0)
