"""Text and LaTeX for polynomials, as on paper: each g(a) has a positive power."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from sage.rings.integer_ring import ZZ

from ..kernel import Exponents, Plain, Space, Terms
from ..kernel.plain import Gauss, Relation, positive_powers

#: A value with more monomials in z than this prints only its first few, and its size.
_LONGEST = 200
_FIRST_FEW = 8

#: A coefficient of higher degree in v is not factored.
_FACTORED_DEGREE = 200

#: A polynomial in v, from exponents to coefficients.
Run = dict[int, int]


class Style(NamedTuple):
    """How to write products, powers and variables, and whether to factor coefficients."""

    times: str
    power: Callable[[str, int], str]
    gauss: Callable[[int], str]
    z: Callable[[int], str]
    factored: bool
    rest: str


TEXT = Style("*", "{}^{}".format, "g{}".format, "z{}".format, False, " + ... ({})")
LATEX = Style(
    " ",
    "{}^{{{}}}".format,
    "g({})".format,
    "z_{{{}}}".format,
    True,
    r" + \cdots \quad (\text{{{}}})",
)


class Typeset:
    """A mixin for objects that Jupyter should always show as typeset mathematics."""

    _latex_: Callable[[], str]

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"


def _powers(style: Style, factors: Iterable[tuple[str, int]]) -> list[str]:
    """Write each base with its exponent."""
    return [base if e == 1 else style.power(base, e) for base, e in factors if e]


def _product(style: Style, coefficient: int, factors: list[str]) -> str:
    """Write an integer times some factors."""
    shown = factors if abs(coefficient) == 1 and factors else [str(ZZ(abs(coefficient))), *factors]
    return "-" * (coefficient < 0) + style.times.join(shown)


def _in_v(style: Style, run: Run) -> Iterator[str]:
    """Write the terms of a polynomial in v, the lowest first."""
    return (_product(style, run[k], _powers(style, [("v", k)])) for k in sorted(run))


def _coefficient(style: Style, run: Run) -> tuple[int, list[str]]:
    """Write a polynomial in v as an integer times factors that start with a plus sign."""
    low = min(run)
    if len(run) == 1:
        return run[low], _powers(style, [("v", low)])
    if not style.factored or max(run) - low > _FACTORED_DEGREE:
        sign = 1 if run[low] > 0 else -1
        return sign, [f"({join(_in_v(style, {k: sign * c for k, c in run.items()}))})"]
    polynomial = ZZ["v"]({k - low: c for k, c in run.items()})
    content = polynomial.content().abs() * polynomial[0].sign()
    factors = [
        (f"({join(_in_v(style, dict((p * p[0].sign()).dict())))})", e)
        for p, e in (polynomial // content).factor()
    ]
    return int(content), _powers(style, [("v", low), *factors])


def summands(relation: Relation, terms: Plain, style: Style) -> Iterator[str]:
    """Write one summand for each monomial in z and g, the largest power of z1 first."""
    runs: dict[tuple[Exponents, Gauss], Run] = {}
    for (weight, gauss, power), coefficient in terms.items():
        sign, factors, power = positive_powers(relation, gauss, power)
        runs.setdefault((weight, factors), {})[power] = sign * coefficient
    for weight, factors in sorted(runs, key=lambda key: ([-e for e in key[0]], key[1])):
        monomial = _powers(style, ((style.gauss(a), e) for a, e in factors))
        monomial += _powers(style, ((style.z(i), e) for i, e in enumerate(weight, 1)))
        run = runs[weight, factors]
        coefficient, in_v = _coefficient(style, run)
        if monomial or (style.factored and (len(in_v) > 1 or not in_v or in_v[0][-1] != ")")):
            yield _product(style, coefficient, in_v + monomial)
        else:
            yield from _in_v(style, run)


def join(parts: Iterable[str]) -> str:
    """Write a sum."""
    return " + ".join(parts).replace(" + -", " - ") or "0"


def summary(space: Space, terms: Terms, style: Style) -> str:
    """Write a polynomial, or the start and the size of a huge one."""
    weights = space.count_weights(terms)
    if weights <= _LONGEST and len(terms) <= 50 * _LONGEST:
        return join(summands(space, space.unpack(terms), style))
    first = islice(summands(space, space.leading(terms, _FIRST_FEW), style), _FIRST_FEW)
    size = f"{space.count_terms(terms)} terms, {weights} monomials in z"
    return join(first) + style.rest.format(size)
