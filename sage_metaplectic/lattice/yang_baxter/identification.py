"""The recognition of an R-matrix as a Perk-Schultz matrix."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from sage.misc.latex import latex
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ...rings.conversion import rename, variable
from ...rings.sage_rings import constants, is_fraction_field, variable_names
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from ...support.report import Report, compare_sides
from ..models.tables import CROSSING_EDGES, compared_entries
from ..spins import Spin, Spins, WeightTable
from ..weight_rings import weight_ring
from .crossings import Crossing, on_lines
from .equation import images
from .polynomials import Fractions, cleared, formal_root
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
        self._fractions = Fractions(ring, "identify R")

    def _shown(self, x: RingElement, is_constant: bool = False) -> RingElement:
        """Return a value over the ring of the weights; a constant, without spectral parameters."""
        ring, weight = self._ring, self._fractions.weight
        if _is_algebraic(x):
            return x.parent()([weight(c, self._fractions.ring) for c in x.list()])
        if is_constant:
            own = {f"{z}{k}" for z in self._R.parameters() for k in ("", 1, 2)}
            ring = weight_ring([ring], (name for name in variable_names(ring) if name not in own))
        return weight(x, ring)

    def _repr_(self) -> str:
        (m, n), t = self.signature(), self._form.t
        if _is_algebraic(t):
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


def _is_algebraic(x: RingElement) -> bool:
    """Return whether something lies in a quadratic extension, and not among the fractions."""
    return not is_fraction_field(x.parent())


def _coordinates(x: RingElement) -> list[RingElement]:
    """Return the coefficients of the powers of phi, or a fraction alone."""
    return x.list() if _is_algebraic(x) else [x]


@restores("Identification")
def identify(R: Crossing) -> Identification | None:
    """Return what R is, if it is a Perk-Schultz matrix.

    Let a, b and c be the weights of (i, i, i, i), (i, j, i, j) and (j, i, i, j) for the first two
    spins i and j, and let b' and c' be those of the last two with i and j exchanged. A spin of the
    other parity than i has the weight d = (c c' - b b') / a. The twist phi of i and j is then a
    root of b' phi^2 - (a - d) phi + b, and it determines all the rest.
    """
    (spins, others), stems = R.spins(), R.parameters()
    on_lines([(R, 1, 2)], 2)  # It refuses weights that are written in other parameters.
    ring, [weights] = on_lines([(R, 1, 2)], 0)
    support = {key for a, b in product(spins, spins) for key in ((a, b, a, b), (a, b, b, a))}
    if len(spins) < 2 or len(others) > len(spins) or support != set(filter(weights.get, R)):
        return None
    if root := formal_root(ring):
        raise TypeError(f"to identify R, give {root} a value too, or give v none")
    fractions = Fractions(ring, "identify R")
    if fractions.relations:
        raise TypeError(
            f"to identify R, Sage must factor polynomials, and cannot over the {constants(ring)}; "
            "write the weights over a number field, or in a parameter of the relations"
        )
    names = fractions.ring.variable_names()
    first = [x for z in stems for x in (z, f"{z}1") if x in names]
    second = [f"{z}2" for z in stems if f"{z}2" in names]

    def are_constant(values: Iterable[RingElement]) -> bool:
        used = fractions.variables(c for x in values for c in _coordinates(x))
        return used.isdisjoint(first + second)

    table, (i, j) = images(weights, fractions), spins[:2]
    a, b, back = table[i, i, i, i], table[i, j, i, j], table[j, i, j, i]
    d = (table[i, j, j, i] * table[j, i, i, j] - b * back) / a
    quadratic = [fractions(fractions.weight(x / back, fractions.ring)) for x in (b, d - a, back)]
    roots = _roots(quadratic) if are_constant(quadratic) else []
    if not (forms := [form for phi in roots if (form := _form(table, spins, phi))]):
        return None
    form = max(forms, key=lambda form: _degree(form.z, first) - _degree(form.z, second))
    found = Identification(R, images(table, form.t.parent()), form, ring)
    products = (_is_product(x, first, second, quadratic) for x in {form.z, *form.gauge.values()})
    fits = are_constant(form.twist.values()) and found.check() and all(products)
    return found if fits else None


def _roots(coefficients: list[RingElement]) -> list[RingElement]:
    """Return the roots of a quadratic over fractions, or else one in a quadratic extension."""
    field = coefficients[0].parent()
    names = variable_names(field)
    name = next(x for k in range(len(names) + 1) if (x := "phi" + "_" * k) not in names)
    ring = PolynomialRing(constants(field), [*names, name])
    x = ring.gens()[-1]
    f = sum(rename(c, ring, {}) * x**k for k, c in cleared(dict(enumerate(coefficients))).items())
    linear = [g for g, _ in ring(f).factor(proof=False) if g.degree(x) == 1]
    if linear:
        return [-rename(g % x / g.derivative(x), field, {}) for g in linear]
    extension = PolynomialRing(field, name)
    return [extension.quotient(extension(coefficients), name).gen()]


def _form(table: WeightTable, spins: Spins, phi: RingElement) -> StandardForm | None:
    """Return the only form that R can have, if its first two spins have this twist."""
    i, j = spins[:2]
    table = {key: phi.parent()(x) for key, x in table.items()}
    a, passing = table[i, i, i, i], table[i, j, i, j] / phi
    t = table[j, i, j, i] * phi / passing
    if t == 1 or not (swapping := a - t * passing):
        return None
    scalar = swapping / (1 - t)
    z = 1 - passing / scalar
    gauge = {b: phi.parent().one() if b == i else table[b, i, i, b] / swapping for b in spins}

    def place(b: Spin) -> int:
        """Return the number of spins before one."""
        return sum(table[b, c, c, b] * gauge[c] == swapping * gauge[b] for c in spins if c != b)

    order = sorted(spins, key=place)
    twist = {(b, c): table[b, c, b, c] / passing for b, c in combinations(order, 2)}
    parities = {b: int(table[b, b, b, b] == a) for b in order}
    return StandardForm(parities, scalar, t, z, twist, gauge)


def _degree(x: RingElement, names: Sequence[str]) -> int:
    """Return the sum of the degrees of something in some variables."""
    parts = [(c.numerator(), c.denominator()) for c in _coordinates(x)]
    variables = [variable(parts[0][0].parent(), name) for name in names]
    return sum(top.degree(y) - bottom.degree(y) for top, bottom in parts for y in variables)


def _is_product(
    x: RingElement, first: list[str], second: list[str], quadratic: Sequence[RingElement]
) -> bool:
    """Return whether something is a function of the ``first`` variables times one of the second.

    The test is x(u, v) x(u', v') = x(u', v) x(u, v'), modulo the ``quadratic`` in phi.
    """
    field = quadratic[0].parent()
    names = [*variable_names(field), *(f"{y}_copy" for y in first + second)]
    wider = weight_ring([field], names)

    def moved(values: Sequence[RingElement], names: list[str]) -> RingElement:
        copies = {y: f"{y}_copy" for y in names}
        return wider["generator_"]([rename(c, wider.ring(), copies) for c in values])

    a, b, c, d = (moved(_coordinates(x), names) for names in ([], first + second, first, second))
    return not (a * b - c * d) % moved(quadratic, [])
