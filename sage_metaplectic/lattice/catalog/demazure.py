"""The colored five-vertex models of Demazure atoms and characters."""

from __future__ import annotations

from typing import Any

from sage.rings.rational_field import QQ

from ...support.arguments import rank
from ..models.rows import TableRow
from ..pictures.looks import Numbering
from ..spins import counted
from ..systems.system import System
from .entry import Entry, columns_up_to, plus_rho, read_parts


class _Demazure(Entry):
    """The spins 1, ..., r are paths that run down and to the right, and 0 is empty."""

    _numbering = Numbering(0, from_the_right=True)

    def __init__(self, r: Any, atoms: bool) -> None:
        self._r = r = rank(r)
        z, colors = QQ["z"].gen(), range(1, r + 1)
        table = {(0, 0, 0, 0): z**0}
        for a in colors:
            table |= {(a, 0, a, 0): z, (a, 0, 0, a): z, (0, a, a, 0): z**0}
            for b in range(1, a):
                table |= {(a, b, a, b): z, (b, a, a, b) if atoms else (a, b, b, a): z}
        name = f"Model of Demazure {'atoms' if atoms else 'characters'} with {counted(r, 'color')}"
        super().__init__(name, (r,), TableRow(table, z, None), colors, (0,))

    def standard_system(self, composition: Any) -> System:
        r"""Return the system of a composition with at most r parts.

        Let `\lambda` be its parts in decreasing order. The colors r, ..., 1 enter at the top, in
        the columns `\lambda + \rho`, which count from 0 at the right. Each leaves on the right, in
        the row where the composition has its part.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: vertex_models.DemazureAtoms(3).standard_system([0, 2, 1]).boundary()["right"]
            (1, 3, 2)
        """
        r, parts = self._r, read_parts(composition, "composition")
        if len(parts) > r:
            raise ValueError(f"composition must have at most r = {r} parts, not {len(parts)}")
        parts += (0,) * (r - len(parts))
        rows = sorted(range(r), key=lambda i: -parts[i])
        colors = dict(zip(plus_rho([parts[i] for i in rows]), range(r, 0, -1), strict=True))
        top = [colors.get(j, 0) for j in reversed(columns_up_to(colors, r))]
        right = [r - rows.index(i) for i in range(r)]
        return self.system(top=top, right=right, bottom=[0] * len(top), left=[0] * r)


class DemazureAtoms(_Demazure):
    r"""The model with ``r`` colors whose standard systems give `z^\rho` times a Demazure atom.

    The spins 1, ..., r are paths, and 0 is empty. Where two paths meet, the greater color leaves
    on the right. The atoms arise from `z^\lambda` by the operators
    `f \mapsto z_{i+1} (f - s_i f) / (z_i - z_{i+1})`.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: vertex_models.DemazureAtoms(2).standard_system([0, 2]).partition_function().factor()
        z2 * z1 * (z1 + z2)
    """

    def __init__(self, r: Any) -> None:
        super().__init__(r, atoms=True)


class DemazureCharacters(_Demazure):
    r"""The model with ``r`` colors whose standard systems give `z^\rho` times a key polynomial.

    The spins 1, ..., r are paths, and 0 is empty. Where two paths meet, the greater color comes
    from the left. The key polynomials arise from `z^\lambda` by the operators
    `f \mapsto (z_i f - z_{i+1} s_i f) / (z_i - z_{i+1})`.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: S = vertex_models.DemazureCharacters(2).standard_system([0, 2])
        sage: S.partition_function().factor()
        z1 * (z1^2 + z1*z2 + z2^2)
    """

    def __init__(self, r: Any) -> None:
        super().__init__(r, atoms=False)
