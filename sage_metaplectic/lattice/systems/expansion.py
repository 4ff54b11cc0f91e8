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

from ...rings.sage_rings import is_fraction_field
from ...rings.signature import is_ours
from ...support.arguments import sequence
from ..assignments import Assignment
from ..renaming import rename, variable
from ..single_weights import as_weight
from ..spins import listed
from ..weight_rings import constants, is_constant_name, variable_names, weight_ring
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
    fractions, numerator, bottom = _quotient(Z, factor, list(rows))
    top, parts = by_monomials(numerator, list(rows)), by_monomials(bottom, list(rows))
    if len(parts) > 1:
        raise ValueError(
            f"Z / factor is no Laurent polynomial in {', '.join(rows)}: it has the denominator "
            f"{bottom}. Choose a factor that divides the partition function."
        )
    [(shift, constant)] = parts.items()
    denominator = fractions.field(constant)
    coefficients = {tuple(map(sub, e, shift)): c for e, c in top.items()} if any(shift) else top
    source, target = constants(Z.parent()), basis.base_ring()

    @cache
    def scalar(c: MPolynomial) -> RingElement:
        fraction = c / denominator
        if is_ours(source) and fraction.denominator().number_of_terms() == 1:
            with suppress(ArithmeticError, TypeError, ValueError):  # Try the names that print.
                polynomials = target.ring() if is_fraction_field(target) else target
                return target(polynomials(fractions.weight(fraction, source)))
        return _in_base_ring(fraction, target)

    return expansion(Polynomial(coefficients, rows, denominator, scalar))


def _read_factor(factor: Any, values: Assignment | None) -> RingElement:
    """Return the factor, with the values that the partition function gets."""
    factor = as_weight(factor.value() if isinstance(factor, Factorization) else factor, "factor")
    if values:
        ring = factor.parent()
        own = {
            name: x
            for name, x in values.values.items()
            if name in variable_names(ring) or is_constant_name(name, ring)
        }
        factor = as_weight(Assignment(ring, at=own)([factor])[1][0], "factor")
    if not factor:
        raise ValueError("factor must not be 0")
    return factor


def _quotient(
    Z: RingElement, factor: RingElement, names: Sequence[str]
) -> tuple[Fractions, MPolynomial, MPolynomial]:
    """Return Z / factor in its lowest terms, as polynomials in these variables and others."""
    rings = [Z.parent(), factor.parent()]
    ring = weight_ring(rings, [*names, *(name for x in rings for name in variable_names(x))])
    fractions = Fractions(ring, _PURPOSE, may_split=True)
    divisor = fractions(rename(factor, ring, {}))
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
    for i in range(len(domain.rows)):
        names = [
            name for _, x in domain.in_row(i) for name in _variables_in(x) if name not in others
        ]
        if len(set(names)) > 1:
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


def _variables_in(x: RingElement | str) -> list[str]:
    """Return a name, or the names of the variables that occur in a weight."""
    if isinstance(x, str):
        return [x]
    used = Fractions(x.parent(), _PURPOSE).variables([x])
    return [name for name in variable_names(x.parent()) if name in used]


def _read_variables(domain: Domain, given: Any) -> dict[str, int | None]:
    """Return the variables that a user chose."""
    names = [str(x) for x in sequence(given, "variables")]
    valid = variable_names(domain.ring)
    if not names or len(set(names)) < len(names) or not set(names) <= set(valid):
        raise ValueError(f"variables must be different ones among {listed(valid)}, not {given!r}")
    return dict.fromkeys(names)


def _in_base_ring(fraction: RingElement, ring: Parent) -> RingElement:
    """Return a coefficient in the base ring of a basis, whose variables go by their names."""

    def generator(name: str) -> RingElement:
        if ring is SR:
            return SR.var(name)
        if name in variable_names(ring):
            return ring(name)
        if name in (own := constants(ring).gens_dict()):
            return ring(own[name])
        return variable(ring, name)

    def image(f: MPolynomial) -> RingElement:
        return rename(f, ring, {str(x): generator(str(x)) for x in f.variables()})

    try:
        top, bottom = image(fraction.numerator()), image(fraction.denominator())
        return top if bottom.is_one() else ring(top / bottom)
    except (ArithmeticError, TypeError, ValueError):
        names = ", ".join(dict.fromkeys([*variable_names(ring), *_variables_in(fraction)]))
        example = f", such as QQ[{names!r}].fraction_field()" if names else ""
        raise ValueError(
            f"the coefficient {fraction} is not in the base ring of the basis, {ring}. Take the "
            f"basis over a larger ring{example}; or put more into factor, or give values with at=."
        ) from None
