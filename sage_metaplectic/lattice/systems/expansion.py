"""A partition function, divided by a factor, as a polynomial in the variables of the rows."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from operator import sub
from typing import Any

from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import Element, RingElement
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ...rings.conversion import rename, variable
from ...rings.sage_rings import constants, is_fraction_field, variable_names
from ...rings.signature import is_ours
from ...support.arguments import sequence
from ..assignments import Assignment
from ..single_weights import as_weight
from ..spins import listed
from ..weight_rings import is_constant_name, weight_ring
from ..yang_baxter.polynomials import Fractions, by_monomials
from . import sums
from .bases import Polynomial, expansion_in
from .domains import Domain

_PURPOSE = "expand a partition function"


def expand(domain: Domain, basis: Any, factor: Any, variables: Any, at: Any) -> Element:
    """Return the partition function divided by a factor, in one of Sage's bases."""
    expansion = expansion_in(basis)
    rows = _row_variables(domain) if variables is None else _read_variables(domain, variables)
    values = sums.read_assignment(domain, at=at)
    if values and (given := [name for name in rows if name in values.values]):
        raise ValueError(f"{given[0]} is a variable of the expansion; give it no value in at")
    factor = _read_factor(factor, values)
    Z = as_weight(sums.partition_function(domain, values), "the partition function")
    fractions, top, bottom = _quotient(Z, factor, list(rows))
    (shift, denominator), *others = by_monomials(bottom, list(rows)).items()
    if others:
        raise ValueError(
            f"Z / factor is no Laurent polynomial in {', '.join(rows)}: it has the denominator "
            f"{bottom}. Choose a factor that divides the partition function."
        )
    coefficients = by_monomials(top, list(rows))
    if any(shift):
        coefficients = {tuple(map(sub, e, shift)): c for e, c in coefficients.items()}
    source, target = constants(Z.parent()), basis.base_ring()
    scalar = cache(lambda c: _in_base_ring(c / denominator, fractions, source, target))
    return expansion(Polynomial(coefficients, rows, denominator, scalar))


def _read_factor(factor: Any, values: Assignment | None) -> RingElement:
    """Return the factor, with the values that the partition function gets."""
    factor = as_weight(factor.value() if isinstance(factor, Factorization) else factor, "factor")
    if not values:
        return factor
    ring, given = factor.parent(), values.values.items()
    own = {x: y for x, y in given if x in variable_names(ring) or is_constant_name(x, ring)}
    return as_weight(Assignment(ring, at=own)([factor])[1][0], "factor")


def _quotient(
    Z: RingElement, factor: RingElement, names: Sequence[str]
) -> tuple[Fractions, MPolynomial, MPolynomial]:
    """Return Z / factor in its lowest terms, as polynomials in these variables and others."""
    rings = [Z.parent(), factor.parent()]
    ring = weight_ring(rings, [*names, *(name for x in rings for name in variable_names(x))])
    fractions = Fractions(ring, _PURPOSE, may_split=True)
    divisor = fractions(rename(factor, ring, {}))
    if not divisor:
        raise ValueError("factor must not be 0")
    if fractions.relations:
        zero, ideal = map(fractions.ring.ideal, (fractions.relations, divisor.numerator()))
        if not all(map(fractions.vanishes, zero.quotient(ideal).gens())):
            raise ValueError("factor must not be 0, for any value that the Gauss sums can have")
    quotient = fractions(Z) / divisor
    bottom, top = fractions.cancelled([quotient.denominator(), quotient.numerator()])
    return fractions, top, bottom


def _row_variables(domain: Domain) -> dict[str, int | None]:
    """Return the variables of the rows, each with the number of the first row that has it."""
    found: dict[str, int | None] = {}
    others = {name for row in domain.rows for name in row.parameters.others()}
    fractions = Fractions(domain.ring, _PURPOSE, may_split=True)
    for i in range(len(domain.rows)):
        used = fractions.variables(variable(domain.ring, x) for _, x in domain.in_row(i))
        names = [name for name in variable_names(domain.ring) if name in used - others]
        if len(names) > 1:
            raise ValueError(
                f"row {i + 1} has the variables {', '.join(names)}; list those of the "
                "expansion as variables="
            )
        if names:
            found.setdefault(names[0], i + 1)
    if not found:
        raise ValueError(
            "the rows have no variables; name the spectral parameter as in "
            "VertexModel(weights, z), or give variables="
        )
    return found


def _read_variables(domain: Domain, given: Any) -> dict[str, int | None]:
    """Return the variables that a user chose."""
    names = [str(x) for x in sequence(given, "variables")]
    valid = variable_names(domain.ring)
    if not names or len(set(names)) < len(names) or not set(names) <= set(valid):
        raise ValueError(f"variables must be different ones among {listed(valid)}, not {given!r}")
    return dict.fromkeys(names)


def _in_base_ring(
    x: RingElement, fractions: Fractions, source: Parent, ring: Parent
) -> RingElement:
    """Return a coefficient in the base ring of a basis, whose variables go by their names.

    If the constants of the ``source`` have Gauss sums, the names that these print with come first.
    """
    parts = x.numerator(), x.denominator()
    polynomials = ring.ring() if is_fraction_field(ring) else ring

    def as_printed(f: RingElement) -> RingElement:
        return polynomials(fractions.weight(f, source))

    def by_names(f: MPolynomial) -> RingElement:
        known = {} if ring is SR else ring.gens_dict_recursive()
        return rename(f, ring, {name: ring(y) for name, y in known.items()})

    attempts = [(as_printed, (x, 1)), (as_printed, parts)] if is_ours(source) else []
    for image, pair in [*attempts, (by_names, parts)]:
        with suppress(ArithmeticError, TypeError, ValueError):
            top, bottom = map(image, pair)
            return ring(top if bottom.is_one() else top / bottom)
    names = ", ".join(dict.fromkeys([*variable_names(ring), *sorted(fractions.variables([x]))]))
    example = f", such as QQ[{names!r}].fraction_field()" if names else ""
    raise ValueError(
        f"the coefficient {x} is not in the base ring of the basis, {ring}. Take the basis over a "
        f"larger ring{example}; or put more into factor, or give values with at=."
    )
