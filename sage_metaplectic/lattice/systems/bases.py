"""Expansions of a Laurent polynomial in the bases that Sage has for polynomials and characters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy
from sage.combinat.partition import Partition
from sage.combinat.permutation import from_lehmer_code
from sage.combinat.root_system.weyl_characters import WeylCharacterRing
from sage.combinat.schubert_polynomial import (
    SchubertPolynomialRing,
    SchubertPolynomialRing_xbasis,
)
from sage.combinat.sf.sfa import SymmetricFunctionAlgebra_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element, RingElement
from sage.structure.parent import Parent

from ...kernel.table import Array
from ...rings.sage_rings import terms

Exponents = tuple[int | Rational, ...]


#: Times this, the simple roots and coroots of all Sage's ambient spaces have integer coordinates.
_SCALE = 6


class Polynomial(NamedTuple):
    """The coefficients of a Laurent polynomial, times one ``denominator``.

    ``variables`` has the name of each variable, with the number of its row if it has one.
    ``scalar`` divides a coefficient by the denominator, and takes it to the base ring of a basis.
    """

    coefficients: Mapping[Exponents, MPolynomial]
    variables: Mapping[str, int | None]
    denominator: RingElement
    scalar: Callable[[MPolynomial], RingElement]

    def monomial(self, exponents: Exponents) -> str:
        """Return a monomial as text."""
        powers = zip(self.variables, exponents, strict=True)
        return "*".join(x if e == 1 else f"{x}^{e}" for x, e in powers if e) or "1"

    def require_no_inverses(self) -> None:
        """Refuse negative exponents."""
        for exponents in self.coefficients:
            if min(exponents) < 0:
                raise ValueError(
                    f"Z / factor is no polynomial: it has the monomial {self.monomial(exponents)}. "
                    "Choose another factor, or expand in a WeylCharacterRing."
                )


def expansion_in(basis: Any) -> Callable[[Polynomial], Element]:
    """Return the function that expands in a basis."""
    if isinstance(basis, SymmetricFunctionAlgebra_generic):
        return partial(_in_symmetric_functions, basis)
    if isinstance(basis, WeylCharacterRing):
        return partial(_in_characters, basis)
    if isinstance(basis, SchubertPolynomialRing_xbasis):
        return partial(_in_schubert_polynomials, basis)
    if hasattr(basis, "poly_gens"):  # Older Sages have no key polynomials.
        return partial(_in_key_polynomials, basis)
    raise TypeError(
        "basis must be one of the symmetric functions, such as SymmetricFunctions(QQ).schur(), or "
        f"KeyPolynomials(QQ), SchubertPolynomialRing(QQ) or a WeylCharacterRing; not {basis!r}"
    )


def _unscaled(weight: Sequence[int] | Array) -> Exponents:
    """Return the true coordinates of a weight that was multiplied by the scale."""
    return tuple(QQ((int(x), _SCALE)) for x in weight)


def _require_invariant(f: Polynomial, weights: Array, roots: Array, coroots: Array) -> None:
    """Refuse a polynomial that some simple reflection changes, and show where."""
    coefficients = list(f.coefficients.values())
    by_weight = dict(zip(map(tuple, weights.tolist()), coefficients, strict=True))
    for i, (root, coroot) in enumerate(zip(roots, coroots, strict=True), start=1):
        pairings, remainders = divmod(weights @ coroot, _SCALE**2)
        if remainders.any():
            raise ValueError(
                f"Z / factor has the monomial {f.monomial(_unscaled(weights[remainders.argmax()]))}"
                ", which is no weight of this root system; choose another factor or basis"
            )
        images = weights - numpy.outer(pairings, root)
        others = list(map(by_weight.get, map(tuple, images.tolist())))
        if others != coefficients:
            k = next(k for k, c in enumerate(coefficients) if others[k] != c)
            here, there = (f.monomial(_unscaled(x[k])) for x in (weights, images))
            raise ValueError(
                f"Z / factor is not {_symmetry(f, root, i)}: {here} has the coefficient "
                f"{coefficients[k] / f.denominator}, and {there} has "
                f"{(others[k] or 0) / f.denominator}. Divide by a factor that is not symmetric "
                "either; partition_function().factor() and exchange_relation(i) help to find it."
            )


def _symmetry(f: Polynomial, root: Array, i: int) -> str:
    """Return the words for invariance under a simple reflection."""
    moved = {x: a for x, a in zip(f.variables, root, strict=True) if a}
    rows = [f.variables[x] for x in moved]
    if len(moved) == 1:
        [x] = moved
        where = f", the variable of row {rows[0]}" if all(rows) else ""
        return f"invariant under {x} -> 1/{x}{where}"
    if len(moved) > 2:
        return f"invariant under the simple reflection s{i}"
    x, y = moved
    where = f", the variables of the rows {rows[0]} and {rows[1]}" if all(rows) else ""
    return f"symmetric in {x} and {f'1/{y}' if moved[x] == moved[y] else y}{where}"


def _characters(f: Polynomial, *simple: Sequence[Exponents]) -> dict[Exponents, RingElement]:
    """Return the coefficient of each irreducible character, for some simple roots and coroots.

    By Weyl's formula, each monomial of an invariant may be replaced by the character with that
    weight. This is 0, or up to its sign that of a dominant weight, in the same orbit about -rho.
    """
    shape = -1, len(f.variables)
    weights = _SCALE * numpy.array(list(f.coefficients), int).reshape(shape)
    roots, coroots = ((_SCALE * numpy.array(x, object)).astype(int).reshape(shape) for x in simple)
    _require_invariant(f, weights, roots, coroots)
    signs, moving = numpy.ones(len(weights), int), numpy.arange(len(weights))
    while len(moving) and len(roots):
        pairings = weights[moving] @ coroots.T // _SCALE**2 + 1
        signs[moving] *= pairings.all(axis=1)
        is_outside = (pairings < 0).any(axis=1) & pairings.all(axis=1)
        moving, pairings = moving[is_outside], pairings[is_outside]
        weights[moving] -= pairings.min(axis=1)[:, None] * roots[pairings.argmin(axis=1)]
        signs[moving] *= -1
    found: dict[tuple[int, ...], MPolynomial] = defaultdict(int)
    coefficients = list(f.coefficients.values())
    for k in numpy.flatnonzero(signs):
        found[tuple(weights[k])] += int(signs[k]) * coefficients[k]
    return {_unscaled(weight): f.scalar(c) for weight, c in found.items() if c}


def _in_characters(ring: Parent, f: Polynomial) -> Element:
    """Return the expansion in a ring of Weyl characters."""
    space, count = ring.space(), len(f.variables)
    if space.dimension() != count:
        raise ValueError(
            f"the weights of {ring.cartan_type()} have {space.dimension()} coordinates, and there "
            f"are {count} variables, {', '.join(f.variables)}; choose another type, or variables="
        )
    simple = space.simple_roots(), space.simple_coroots()
    found = _characters(f, *([tuple(x.to_vector()) for x in family] for family in simple))
    return ring.sum(c * ring(space(weight)) for weight, c in found.items())


def _in_symmetric_functions(basis: Parent, f: Polynomial) -> Element:
    """Return the expansion in a basis, without its elements that vanish in so few variables."""
    f.require_no_inverses()
    r, schur = len(f.variables), basis.realization_of().schur()
    simple = [tuple((j == i) - (j == i + 1) for j in range(r)) for i in range(r - 1)]
    found = _characters(f, simple, simple).items()
    element = schur.sum_of_terms((Partition(list(map(ZZ, la))), c) for la, c in found)
    try:
        element = basis(element)
    except (ArithmeticError, TypeError):
        raise ValueError(
            f"Z / factor is {element}, which needs fractions in this basis; take it over a field"
        ) from None

    def survives(la: Partition) -> bool:
        is_small = len(la) <= r and la.get_part(0) <= r
        return is_small or any(len(mu) <= r for mu in schur(basis[la]).support())

    return basis.sum_of_terms((la, c) for la, c in element if survives(la))


def _by_leading_monomials(
    f: Polynomial, integral: Callable[[Exponents], Element]
) -> Iterator[tuple[Exponents, RingElement]]:
    """Yield the terms of an expansion, given the basis over the integers by its leading monomials.

    The last variable counts most. Sage's own conversions do not work over every ring.
    """
    f.require_no_inverses()
    rest, r = dict(f.coefficients), len(f.variables)
    while rest:
        leading = max(rest, key=lambda exponents: exponents[::-1])
        c = rest[leading]
        yield leading, f.scalar(c)
        for exponents, k in terms(integral(leading).expand()):
            key = (*exponents, *[0] * r)[:r]
            if difference := rest.pop(key, 0) - k * c:
                rest[key] = difference


def _in_schubert_polynomials(basis: Parent, f: Polynomial) -> Element:
    """Return the expansion in Schubert polynomials, whose leading exponents are Lehmer codes."""

    def schubert(ring: Parent, code: Exponents) -> Element:
        return ring(from_lehmer_code([*code, *[0] * max(code)]))

    found = _by_leading_monomials(f, partial(schubert, SchubertPolynomialRing(ZZ)))
    return basis.sum(c * schubert(basis, code) for code, c in found)


def _in_key_polynomials(basis: Parent, f: Polynomial) -> Element:
    """Return the expansion in key polynomials, or in Demazure atoms."""
    r, own = len(f.variables), basis.poly_gens()
    k = len(own) if isinstance(own, tuple) else None
    others = set(f.denominator.parent().variable_names()).difference(f.variables)
    if k is not None and (taken := others.intersection(map(str, own))):
        names = ", ".join(map(str, own))
        raise ValueError(
            f"Sage has taken {min(taken)} for a variable of the key polynomials, and not of their "
            f"coefficients; write KeyPolynomials(QQ[{names!r}], poly_coeffs=True)"
        )
    if k is not None and k < r:
        raise ValueError(
            f"the basis has {k} variables, and needs {r}; leave out its k, or give "
            "poly_coeffs=True if its polynomial ring is meant for the coefficients"
        )
    found, padding = _by_leading_monomials(f, type(basis)(ZZ, r)), [0] * ((k or r) - r)
    return basis.sum(c * basis([*alpha, *padding]) for alpha, c in found)
