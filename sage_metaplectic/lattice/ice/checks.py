"""The statements that make ice solvable, as checks."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

from ...support.arguments import choice
from ...support.report import Report
from ..colors import Color, Scolor
from ..models.columns import Table
from ..models.parameters import grid_ring
from ..models.tables import CROSSING_EDGES, VERTEX_EDGES, compared_entries
from ..weight_rings import rename
from ..yang_baxter.equation import check_rtt, require_equations
from ..yang_baxter.quantum_group import PerkSchultzRMatrix
from ..yang_baxter.r_matrices import check_rrr, check_unitarity
from ..yang_baxter.twists import DrinfeldTwist
from . import weights as ice_weights
from .weights import IceColumn, Symbols


class IceChecks:
    """The checks of an ice model."""

    def check_yang_baxter(self: Any, equation: str = "RTT", weights: str = "standard") -> Report:
        """Check a Yang-Baxter equation exactly, at every column and boundary that has a state.

        INPUT:

        - ``equation`` -- ``"RTT"``, for an R-vertex and a column; ``"RRR"``, for three R-vertices;
          or ``"unitarity"``, for two
        - ``weights`` -- ``"standard"``, with generic v and g; or ``"proof"``, the weights that
          depend on colors and scolors only through their order

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = MetaplecticIwahoriIce(2, 2)
            sage: M.check_yang_baxter()
            Yang-Baxter equation RTT: holds in 320 cases
            sage: M.fuse("full").check_yang_baxter("RRR")
            Yang-Baxter equation RRR: holds in 256 cases
        """
        equation = choice(equation, "equation", ["RTT", "RRR", "unitarity"])
        count, period = self._colors + self._n, self._colors * self._n // self._width
        entropy = {"RTT": self._width, "RRR": count.bit_length(), "unitarity": 1}[equation]
        require_equations(period, 2 * count**2, entropy)
        model, labels = self.vertex_model(weights), self.columns()
        tables = [self.r_table(label, weights) for label in labels]
        if equation == "RTT":
            return check_rtt((model, model), grid_ring([model._parameters] * 2, 0), tables, labels)
        cases = [({"column": label}, R) for label, R in zip(labels, tables, strict=True)]
        if equation == "RRR":
            return check_rrr(cases)
        return Report.join("Unitarity", (check_unitarity(*case) for case in cases))

    def check_change_of_basis(self: Any) -> Report:
        r"""Check that the weights of the proof are the standard ones in another basis.

        Put `\zeta = z^n`. On the edge that enters the column (c, w) from the left, rescale the
        scolor x by `z^{w - x + 1 - n}`. This is checked for each monochrome vertex and R-vertex,
        with generic g.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 2).check_change_of_basis()
            Change of basis: holds in 152 cases
        """
        ice = self.fuse("monochrome")
        require_equations(self._colors * self._n, 2 * (self._colors + self._n) ** 2, 1)
        cases = (case for j in range(len(ice.columns())) for case in _rescaled_cases(ice, j))
        return Report.compare("Change of basis", cases)

    def drinfeld_twist(self: Any) -> DrinfeldTwist:
        r"""Return the twist that turns the Perk-Schultz R-matrix into this model's.

        It is written in `q = 1 / \sqrt{v}`, and brings in the Gauss sums as free variables.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticIwahoriIce(2, 3).drinfeld_twist()
            sage: phi(Color(2), Color(1)), phi(Scolor(0), Scolor(1)), phi(Color(1), Scolor(0))
            (-q, q*g1, q)
        """
        require_equations(1, (self._colors + self._n) ** 2, 1)
        values = _quantum_symbols(self._n)
        q = values.ring("q")

        def phi(a: Any, b: Any) -> Any:  # for a < b
            if isinstance(a, Scolor):
                return q * values.g(b.index - a.index)
            return -~q if isinstance(b, Color) else q

        spins = self.horizontal_spins()
        return DrinfeldTwist({(a, b): phi(a, b) for a, b in product(spins, spins) if a < b})

    def check_drinfeld_twist(self: Any) -> Report:
        r"""Check, entry by entry, that the fused R-matrix is a twist of the Perk-Schultz one.

        The Perk-Schultz matrix, at `q = 1 / \sqrt{v}` and `z = \zeta_1 / \zeta_2`, loses its
        grading, is twisted by :meth:`drinfeld_twist` and is multiplied by `\zeta_1 - v \zeta_2`.
        That gives the R-matrix in the basis of :meth:`check_change_of_basis`, with generic g.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 3).check_drinfeld_twist()
            Drinfeld twist of the Perk-Schultz R-matrix: holds in 45 cases
        """
        twist, values = self.drinfeld_twist(), _quantum_symbols(self._n)
        twisted = twist.apply(PerkSchultzRMatrix(self._colors, self._n).r_table(graded=False))
        field = next(iter(twisted.values())).parent()
        spins, (z1, z2) = self.horizontal_spins(), values.zeta
        scale = rename(z1 - values.v * z2, field, {})
        model = self._crossings(0, "proof", product(spins, spins), values)
        return Report.compare(
            "Drinfeld twist of the Perk-Schultz R-matrix",
            compared_entries(
                {key: scale * weight for key, weight in twisted.items()},
                {key: rename(weight, field, {}) for key, weight in model.items()},
                CROSSING_EDGES,
            ),
        )


def _quantum_symbols(n: int) -> Symbols:
    """Return v = 1/q^2 and generic g. As in the Perk-Schultz matrix, z1 and z2 stand for zeta."""
    ring = LaurentPolynomialRing(ZZ, ["z1", "z2", "q", *(f"g{a}" for a in range(1, (n + 1) // 2))])
    z1, z2, q, *free = ring.gens()
    v = q**-2
    g = [-v, *free, *[-~q] * (1 - n % 2), *(v * ~x for x in reversed(free))]
    # The fused R-matrix of the proof has no z but in zeta, so any value serves for z.
    return Symbols(ring, v, lambda a: g[a % n], (q, q**2), (z1, z2))


def _rescaled_cases(ice: Any, j: int) -> Iterator[tuple[dict[str, Any], Any, Any]]:
    """Yield the rescaled standard weights and those of the proof, at monochrome column ``j``."""
    n, spins, label = ice.degree(), ice.horizontal_spins(), ice._label(j)

    def power(spin: Any, column: int) -> int:
        return ice._label(column)[1] - spin.index + 1 - n if isinstance(spin, Scolor) else 0

    def cases(rescaled: Table, proof: Table, edges: tuple[str, ...]) -> Iterator[Any]:
        return compared_entries(rescaled, proof, edges, {"column": label})

    values = ice_weights.symbols(n, "standard", 1)
    [z] = values.z
    proof = IceColumn(ice_weights.vertex_rows("proof"), values, ice.number_of_colors(), label)
    rescaled = {
        key: weight * z ** (power(key[0], j) - power(key[2], j + 1))
        for key, weight in ice.weight_table(label).items()
    }
    yield from cases(rescaled, proof.table(spins), VERTEX_EDGES)

    values = ice_weights.symbols(n, "standard", 2)
    rescaled = {
        key: weight
        * values.ring.monomial([power(key[k], j) - power(key[k + 2], j) for k in (0, 1)])
        for key, weight in ice.r_table(label).items()
    }
    yield from cases(
        rescaled, ice._crossings(j, "proof", product(spins, spins), values), CROSSING_EDGES
    )
