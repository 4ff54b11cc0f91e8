"""Expansions of a Laurent polynomial in the bases that Sage has for polynomials and characters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from sage.combinat.partition import Partition
from sage.combinat.permutation import from_lehmer_code
from sage.combinat.root_system.weyl_characters import WeylCharacterRing
from sage.combinat.schubert_polynomial import (
    SchubertPolynomialRing,
    SchubertPolynomialRing_xbasis,
)
from sage.combinat.sf.sfa import SymmetricFunctionAlgebra_generic
from sage.misc.misc_c import balanced_sum, prod
from sage.rings.integer_ring import ZZ

from ..weight_rings import terms

Exponents = tuple[Any, ...]

#: A simple root and its coroot, in the coordinates of the exponents.
_Root = tuple[Sequence[Any], Sequence[Any]]


class Polynomial(NamedTuple):
    """The coefficients of a Laurent polynomial, times one ``denominator``.

    ``variables`` has the name of each variable, with the number of its row if it has one.
    ``scalar`` divides a coefficient by the denominator, and takes it to the base ring of a basis.
    """

    coefficients: Mapping[Exponents, Any]
    variables: Mapping[str, int | None]
    denominator: Any
    scalar: Callable[[Any], Any]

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


def expansion_in(basis: Any) -> Callable[[Polynomial], Any]:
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


def _reflected(x: Exponents, root: _Root) -> tuple[Exponents, Any]:
    """Return the reflection of a weight, and its pairing with the coroot."""
    k = sum(a * b for a, b in zip(x, root[1], strict=True) if b)
    return tuple(a - k * b for a, b in zip(x, root[0], strict=True)), k


def _require_invariant(f: Polynomial, roots: Sequence[_Root]) -> None:
    """Refuse a polynomial that some simple reflection changes, and show where."""
    for number, root in enumerate(roots, start=1):
        for exponents, c in f.coefficients.items():
            image, k = _reflected(exponents, root)
            if k not in ZZ:
                raise ValueError(
                    f"Z / factor has the monomial {f.monomial(exponents)}, which is no weight of "
                    "this root system; choose another factor or basis"
                )
            if (other := f.coefficients.get(image, 0)) != c:
                raise ValueError(
                    f"Z / factor is not {_symmetry(f, root, number)}: {f.monomial(exponents)} has "
                    f"the coefficient {c / f.denominator}, and {f.monomial(image)} has "
                    f"{other / f.denominator}. Divide by a factor that is not symmetric either; "
                    "partition_function().factor() and exchange_relation(i) help to find it."
                )


def _symmetry(f: Polynomial, root: _Root, number: int) -> str:
    """Return the words for invariance under a simple reflection."""
    moved = {x: a for x, a in zip(f.variables, root[0], strict=True) if a}
    rows = [f.variables[x] for x in moved]
    if len(moved) == 1:
        [x] = moved
        return f"invariant under {x} -> 1/{x}" + f", the variable of row {rows[0]}" * all(rows)
    if len(moved) > 2:
        return f"invariant under the simple reflection s{number}"
    x, y = moved
    where = f", the variables of the rows {rows[0]} and {rows[1]}" * all(rows)
    return f"symmetric in {x} and {'1/' * (moved[x] == moved[y])}{y}{where}"


def _characters(f: Polynomial, roots: Sequence[_Root], rho: Sequence[Any]) -> dict[Exponents, Any]:
    """Return the coefficient of each irreducible character, by its highest weight.

    By Weyl's formula, each monomial of an invariant may be replaced by the character with that
    weight. This is 0, or up to its sign the character of a dominant weight.
    """
    _require_invariant(f, roots)
    found: dict[Exponents, Any] = defaultdict(int)
    for exponents, c in f.coefficients.items():
        x, sign, k = tuple(a + b for a, b in zip(exponents, rho, strict=True)), 1, 0
        while sign and k < len(roots):
            image, pairing = _reflected(x, roots[k])
            x, sign, k = (x, sign, k + 1) if pairing > 0 else (image, -sign * bool(pairing), 0)
        if sign:
            found[tuple(a - b for a, b in zip(x, rho, strict=True))] += sign * c
    return {weight: c for weight, c in found.items() if c}


def _in_characters(ring: Any, f: Polynomial) -> Any:
    """Return the expansion in a ring of Weyl characters."""
    space, count = ring.space(), len(f.variables)
    if space.dimension() != count:
        raise ValueError(
            f"the weights of {ring.cartan_type()} have {space.dimension()} coordinates, and there "
            f"are {count} variables, {', '.join(f.variables)}; choose another type, or variables="
        )
    simple = [(space.simple_root(i), space.simple_coroot(i)) for i in space.index_set()]
    roots = [(tuple(a.to_vector()), tuple(b.to_vector())) for a, b in simple]
    found = _characters(f, roots, tuple(space.rho().to_vector()))
    return ring.sum(f.scalar(c) * ring(space(weight)) for weight, c in found.items())


def _in_symmetric_functions(basis: Any, f: Polynomial) -> Any:
    """Return the expansion in a basis, without its elements that vanish in so few variables."""
    f.require_no_inverses()
    r, schur = len(f.variables), basis.realization_of().schur()
    simple = [[(j == i) - (j == i + 1) for j in range(r)] for i in range(r - 1)]
    found = _characters(f, [(x, x) for x in simple], range(r, 0, -1))
    element = schur.sum_of_terms((Partition(la), f.scalar(c)) for la, c in found.items())
    try:
        element = basis(element)
    except (ArithmeticError, TypeError):
        raise ValueError(
            f"Z / factor is {element}, which needs fractions in this basis; take it over a field"
        ) from None

    def survives(la: Any) -> bool:
        is_small = len(la) <= r and la.get_part(0) <= r
        return is_small or any(len(mu) <= r for mu in schur(basis[la]).support())

    return basis.sum_of_terms((la, c) for la, c in element if survives(la))


def _in_schubert_polynomials(basis: Any, f: Polynomial) -> Any:
    """Return the expansion in Schubert polynomials.

    If the last variable counts most, that of a permutation has its code as the leading monomial.
    """
    f.require_no_inverses()
    rest, r, found = dict(f.coefficients), len(f.variables), basis.zero()
    while rest:
        code = max(rest, key=lambda exponents: exponents[::-1])
        c, w = rest[code], from_lehmer_code([*code, *[0] * max(code)])
        found += f.scalar(c) * basis(w)
        for exponents, k in terms(SchubertPolynomialRing(ZZ)(w).expand()):
            key = (*exponents, *[0] * r)[:r]
            if difference := rest.pop(key, 0) - k * c:
                rest[key] = difference
    return found


def _in_key_polynomials(basis: Any, f: Polynomial) -> Any:
    """Return the expansion in key polynomials, or in Demazure atoms.

    Sage cannot do this over every ring, so each monomial in the other variables goes alone.
    """
    f.require_no_inverses()
    r, own = len(f.variables), basis.poly_gens()
    k = len(own) if isinstance(own, tuple) else None
    if k is not None and k < r:
        raise ValueError(f"the basis has {k} variables, and needs {r}; leave out its k")
    field = f.denominator.parent().base_ring().fraction_field()
    plain = type(basis)(field, r)
    parts: dict[Any, list[Any]] = defaultdict(list)
    found: dict[Exponents, Any] = defaultdict(int)
    for exponents, c in f.coefficients.items():
        x = prod(y**e for y, e in zip(plain.poly_gens(), exponents, strict=True))
        for number, monomial in c:
            parts[monomial].append(number * x)
    for monomial, summands in parts.items():
        for composition, number in plain.from_polynomial(balanced_sum(summands)):
            found[tuple(composition)] += monomial.base_ring()(number) * monomial
    padding = [0] * ((k or r) - r)
    return basis.sum(f.scalar(c) * basis([*alpha, *padding]) for alpha, c in found.items())
