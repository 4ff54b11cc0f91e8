"""The options of a picture of a lattice."""

from __future__ import annotations

from typing import Any, NamedTuple


class Options(NamedTuple):
    """What a user asks of the picture of a lattice; a state's ``picture`` explains each."""

    columns: Any = None
    paths: Any = None
    corners: Any = None
    row_labels: Any = None
    column_labels: Any = None
    hide: Any = None
    grid: bool | None = None

    def is_bare(self, by_default: bool = False) -> bool:
        """Return whether only paths are to be drawn."""
        if self.grid not in (None, False, True):
            raise TypeError(f"grid must be True or False, not {self.grid!r}")
        return by_default if self.grid is None else not self.grid
