"""An R-matrix that was recognized as a Perk-Schultz matrix, and what it says of itself."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from sage.misc.latex import latex
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ...rings.sage_rings import is_fraction_field
from ...support.persistence import Saved, SavedWhole, saved_as
from ...support.report import Report, compare_sides
from ..models.tables import CROSSING_EDGES, compared_entries
from ..spins import Spin, Spins, WeightTable
from ..weight_rings import constants, variable_names, weight_ring
from .crossings import Crossing
from .polynomials import Fractions
from .twists import DrinfeldTwist


class StandardForm(NamedTuple):
    """The quantities in the table of :class:`Identification`; ``t`` is q^2."""

    parities: dict[Spin, int]
    scalar: RingElement
    t: RingElement
    z: RingElement
    twist: dict[Spins, RingElement]
    gauge: dict[Spin, RingElement]

    def entries(self) -> Iterator[tuple[Spins, RingElement]]:
        """Yield the weights."""
        s, t, z, h = self.scalar, self.t, self.z, self.gauge
        for a, odd in self.parities.items():
            yield (a, a, a, a), s * (1 - t * z if odd else z - t)
        for a, b in combinations(self.parities, 2):
            yield (a, b, a, b), s * (1 - z) * self.twist[a, b]
            yield (b, a, b, a), s * (1 - z) * t / self.twist[a, b]
            yield (a, b, b, a), s * (1 - t) * z * h[a] / h[b]
            yield (b, a, a, b), s * (1 - t) * h[b] / h[a]


class Identification(SavedWhole, SageObject):
    r"""An R-matrix, recognized as the Perk-Schultz matrix of `U_q(\widehat{gl}(m|n))`.

    Its spins have an order and each a parity. Where a comes before b, its weights are one scalar
    times these:

    ======================= ===================================
    (sw, nw, ne, se)        weight
    ======================= ===================================
    (a, a, a, a), a odd     `1 - q^2 z`
    (a, a, a, a), a even    `z - q^2`
    (a, b, a, b)            `(1 - z) \phi(a, b)`
    (b, a, b, a)            `q^2 (1 - z) \phi(b, a)`
    (a, b, b, a)            `(1 - q^2) z h_a / h_b`
    (b, a, a, b)            `(1 - q^2) h_b / h_a`
    ======================= ===================================

    Neither q nor the twist `\phi` depends on the spectral parameters. Each of z and the gauge
    factors `h_a` is a function of the first line's parameters times one of the second's.
    :class:`PerkSchultzRMatrix`, without its grading, has `\phi(a, b) = \pm q` and `h_a = 1`.

    R does not tell odd from even, nor `(q^2, z)` from their inverses. Here the first spin is odd,
    and z has the higher degree in z1. If the field of the weights lacks `q^2`, the values lie in
    a quadratic extension of it, with the generator ``phi``.

    EXAMPLES:

    The R-matrix of the t-bosons::

        sage: from sage_metaplectic import *
        sage: z1, z2, t = polygens(QQ, "z1, z2, t")
        sage: R = RMatrix({"0000": z1 - t*z2, "0101": t * (z1 - z2), "0110": (1 - t) * z2,
        ....:              "1111": z1 - t*z2, "1010": z1 - z2,       "1001": (1 - t) * z1})
        sage: R.identify()
        Perk-Schultz R-matrix of gl(0|2) with q^2 = 1/t and z = z1/z2
    """

    def __init__(self, R: Crossing, table: WeightTable, form: StandardForm, ring: Parent) -> None:
        self._R, self._table, self._form, self._ring = R.copy(), table, form, ring

    def _shown(self, x: RingElement, is_constant: bool = False) -> RingElement:
        """Return a value over the ring of the weights; a constant, without spectral parameters."""
        if is_algebraic(x):
            return x
        ring, stems = self._ring, self._R.parameters()
        if is_constant:
            own = {f"{z}{k}" for z in stems for k in ("", 1, 2)}
            names = [name for name in variable_names(ring) if name not in own]
            ring = weight_ring([ring], names) if names else constants(ring)
        return Fractions(self._ring, "identify R").weight(x, ring)

    def _repr_(self) -> str:
        (m, n), t = self.signature(), self._form.t
        if is_algebraic(t):
            rest = f", where {t.parent().modulus()} = 0"
        else:
            rest = f" and z = {self.spectral_parameter()}"
        return f"Perk-Schultz R-matrix of gl({m}|{n}) with q^2 = {self.parameter()}{rest}"

    def _latex_(self) -> str:
        (m, n), t, z = self.signature(), latex(self.parameter()), latex(self.spectral_parameter())
        return rf"U_q(\widehat{{\mathfrak{{gl}}}}({m}|{n})), \quad q^2 = {t}, \quad z = {z}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Identification):
            return False
        return self._R == other._R and self.parities() == other.parities()

    def __hash__(self) -> int:
        return hash(self.signature())

    def __reduce__(self) -> Saved:
        return saved_as("Identification", self._R)

    def signature(self) -> tuple[int, int]:
        """Return the numbers of odd and of even spins, the smaller first.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(3, 2).r_table().identify().signature()
            (2, 3)
        """
        odd, count = sum(self._form.parities.values()), len(self._form.parities)
        return min(odd, count - odd), max(odd, count - odd)

    def parities(self) -> dict[Spin, int]:
        """Return 1 for each odd spin and 0 for each even one, in the order of the spins.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: list(MetaplecticIce(2, 2).r_table().identify().parities().items())
            [(c1, 1), (w0, 0), (w1, 0)]
        """
        return dict(self._form.parities)

    def parameter(self) -> RingElement:
        """Return `q^2`. The weights need not have its square root.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).r_table().identify().parameter()
            v^-1
        """
        return self._shown(self._form.t, is_constant=True)

    def spectral_parameter(self) -> RingElement:
        """Return z, in terms of the parameters of the two lines.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 3).r_table().identify().spectral_parameter()
            z1^3*z2^-3
        """
        return self._shown(self._form.z)

    def twist(self) -> DrinfeldTwist:
        r"""Return the twist `\phi`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 3).r_table().identify().twist()(Scolor(0), Scolor(1))
            v^-1*g1
        """
        values = self._form.twist.items()
        return DrinfeldTwist({pair: self._shown(x, is_constant=True) for pair, x in values})

    def gauge(self) -> dict[Spin, RingElement]:
        """Return the factor `h_a` of each spin a; that of the first is 1.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).r_table().identify().gauge()
            {c1: 1, w0: 1, w1: z1*z2^-1}
        """
        return {spin: self._shown(x) for spin, x in self._form.gauge.items()}

    def check(self) -> Report:
        """Check, entry by entry, that R has the weights of the table above.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 3).r_table().identify().check()
            R is a Perk-Schultz matrix: holds in 45 cases
        """
        cases = compared_entries(self._table, dict(self._form.entries()), CROSSING_EDGES)
        return compare_sides("R is a Perk-Schultz matrix", cases)


def is_algebraic(x: RingElement) -> bool:
    """Return whether something lies in a quadratic extension, and not among the fractions."""
    return not is_fraction_field(x.parent())
