"""Pictures: one layout as plain data, rendered as text, as TikZ and as a Sage plot.

A :mod:`.layout` has spins, vertices and labels at integer places. :mod:`.text` prints it, and
:mod:`.geometry` turns it into the :mod:`.shapes` that :mod:`.tikz` and :mod:`.plot` draw. Both ask
:mod:`.routes` how paths are joined at a vertex. :class:`.picture.Picture` offers all three
renderings to users. Nothing here knows a lattice class.
"""
