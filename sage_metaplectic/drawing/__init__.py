"""Pictures: one layout as plain data, rendered as text, as TikZ and as a Sage plot.

:mod:`.diagrams` and :mod:`.equations` arrange spins and labels in the cells of :mod:`.layout`.
:mod:`.text` prints the cells, and :mod:`.geometry` turns them into the shapes that :mod:`.tikz`
and :mod:`.plot` draw. Both ask :mod:`.routes` how paths are joined at a vertex.
:class:`.picture.Picture` offers all three to users. Nothing here knows a lattice class.
"""

__all__: list[str] = []
