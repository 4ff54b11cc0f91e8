"""The search for the Perk-Schultz matrix that a given R-matrix is.

Let a, b and c be the weights of (i, i, i, i), (i, j, i, j) and (j, i, i, j) for the first two spins
i and j, and let b' and c' be those of the last two with i and j exchanged. A spin of the other
parity than i has the weight d = (c c' - b b') / a. The twist phi of i and j is then a root of
b' phi^2 - (a - d) phi + b, and it determines all the rest. The last step compares every weight.
"""

from __future__ import annotations

from itertools import combinations, product

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement

from ...support.persistence import restores
from ..renaming import rename, variable
from ..spins import Spin, Spins, WeightTable
from ..weight_rings import constants, variable_names
from .crossings import Crossing, on_lines
from .equation import require_exact
from .identification import Identification, StandardForm, is_algebraic
from .polynomials import Fractions, cleared, formal_root


@restores("Identification")
def identify(R: Crossing) -> Identification | None:
    """Return what R is, if it is a Perk-Schultz matrix."""
    (spins, others), stems = R.spins(), R.parameters()
    on_lines([(R, 1, 2)], 2)  # It refuses weights that are written in other parameters.
    ring, [weights] = on_lines([(R, 1, 2)], 0)
    require_exact(ring)
    support = {key for a, b in product(spins, spins) for key in ((a, b, a, b), (a, b, b, a))}
    if len(spins) < 2 or len(others) > len(spins) or support != {k for k in R if weights[k]}:
        return None
    if root := formal_root(ring):
        raise TypeError(f"to identify R, give {root} a value too, or give v none")
    fractions = Fractions(ring, "identify R")
    if fractions.relations:
        raise TypeError(
            f"to identify R, Sage must factor polynomials, and cannot over the {constants(ring)}; "
            "write the weights over a number field, or in a parameter of the relations"
        )
    table = {key: fractions(weights[key]) for key in weights if key in support}
    lines, (i, j) = _Lines(fractions, stems), spins[:2]
    a, b, back = table[i, i, i, i], table[i, j, i, j], table[j, i, j, i]
    d = (table[i, j, j, i] * table[j, i, i, j] - b * back) / a
    coefficients = [b / back, (d - a) / back, fractions.field.one()]
    if not all(map(lines.is_constant, coefficients)):
        return None
    forms = [form for phi in _roots(coefficients) if (form := _form(table, spins, phi))]
    if not forms:
        return None
    form = max(forms, key=lambda form: lines.degree(form.z))
    table = {key: form.t.parent()(x) for key, x in table.items()}
    found = Identification(R, table, form, ring)
    fits = all(map(lines.is_constant, form.twist.values())) and found.check()
    return found if fits and all(map(lines.is_product, {form.z, *form.gauge.values()})) else None


def _roots(coefficients: list[RingElement]) -> list[RingElement]:
    """Return the roots of a quadratic over fractions, or else one in a quadratic extension."""
    field = coefficients[0].parent()
    polynomials, names = field.ring(), variable_names(field)
    name = next(x for k in range(len(names) + 1) if (x := "phi" + "_" * k) not in names)
    ring = PolynomialRing(polynomials.base_ring().fraction_field(), [*names, name])
    x = ring.gens()[-1]
    f = sum(rename(c, ring, {}) * x**k for k, c in enumerate(cleared(coefficients)))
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


class _Lines:
    """How fractions, and elements of an extension, depend on the parameters of the two lines."""

    def __init__(self, fractions: Fractions, stems: tuple[str, ...]) -> None:
        self._fractions, names = fractions, fractions.polynomials.variable_names()
        self._first = [x for z in stems for x in (z, f"{z}1") if x in names]
        self._second = [f"{z}2" for z in stems if f"{z}2" in names]
        copies = [f"{x}_copy" for x in self._first + self._second]
        variables = [*names, *copies]
        self._ring = PolynomialRing(fractions.polynomials.base_ring(), variables, len(variables))

    def is_constant(self, x: RingElement) -> bool:
        """Return whether something depends on neither line."""
        fractions = x.list() if is_algebraic(x) else [x]
        return self._fractions.variables(fractions).isdisjoint(self._first + self._second)

    def degree(self, x: RingElement) -> int:
        """Return the degree in the first line's parameters, less that in the second's."""
        if is_algebraic(x):
            return 0
        top, bottom = x.numerator(), x.denominator()
        signs = dict.fromkeys(self._first, 1) | dict.fromkeys(self._second, -1)
        variables = {variable(top.parent(), name): sign for name, sign in signs.items()}
        return sum(sign * (top.degree(y) - bottom.degree(y)) for y, sign in variables.items())

    def is_product(self, x: RingElement) -> bool:
        """Return whether something is a function of the first line times one of the second."""

        def moved(names: list[str]) -> RingElement:
            """Return it with these parameters replaced by new ones."""
            field, copies = self._ring.fraction_field(), {y: f"{y}_copy" for y in names}
            if not is_algebraic(x):
                return rename(x, self._ring, copies)
            modulus = x.parent().modulus()
            ring = PolynomialRing(field, modulus.variable_name())
            top, bottom = (
                ring([rename(c, self._ring, copies) for c in f]) for f in (x.lift(), modulus)
            )
            return ring.quotient(bottom)(top)

        first, second = self._first, self._second
        return moved([]) * moved(first + second) == moved(first) * moved(second)
