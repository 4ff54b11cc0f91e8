"""Elements of Sage's Iwahori-Hecke algebras, read as combinations of the operators T_w."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.algebras.iwahori_hecke_algebra import IwahoriHeckeAlgebra
from sage.structure.element import Element, RingElement, parent
from sage.structure.parent import Parent

from ..rings.sage_rings import POLYNOMIAL_RINGS


def terms(
    h: Any, v: RingElement, root_of_v: RingElement | None
) -> list[tuple[Element, RingElement]]:
    """Return the pairs (w, c) with h the sum of c T_w, and each c in the field of ``v``.

    The algebra's parameters must be v and -1. A variable of another name is read as v if it is
    that parameter, and as a square root of v if its square is.
    """
    algebra = getattr(parent(h), "realization_of", lambda: None)()
    if not isinstance(algebra, IwahoriHeckeAlgebra):
        raise TypeError(
            f"h must be an element of an IwahoriHeckeAlgebra or of {v.parent()}, not {h!r}"
        )
    parameters = [q for q in (algebra.q1(), algebra.q2()) if q != -1]
    scalar = len(parameters) == 1 and _scalars(algebra.base_ring(), parameters[0], v, root_of_v)
    if not callable(scalar):
        raise ValueError(
            f"the operators satisfy (T - v)(T + 1) = 0, but h has the parameters {algebra.q1()} "
            f"and {algebra.q2()}; use IwahoriHeckeAlgebra(type, v) for a variable v"
        )
    return [(w, scalar(c)) for w, c in algebra.T()(h)]


def _scalars(
    base: Parent, q: RingElement, v: RingElement, root_of_v: RingElement | None
) -> Callable[[RingElement], RingElement] | None:
    """Return the map from ``base`` to the field of ``v`` that sends q to v, or ``None``."""
    field = v.parent()
    polynomials = base.ring() if hasattr(base, "ring") else base
    if not isinstance(polynomials, POLYNOMIAL_RINGS) or polynomials.ngens() > 1:
        return field if str(q) == str(v) else None
    degree = next((k for k in (1, 2) if q == polynomials.gen() ** k), 0)
    if not degree:
        return None

    def power(key: Any) -> RingElement:
        exponent, odd = divmod(sum(key) if hasattr(key, "__iter__") else key, degree)
        if odd and root_of_v is None:
            t = polynomials.gen()
            raise ValueError(
                f"h has odd powers of {t}. Its algebra's parameter {q} is read as the operators' "
                "v, which has no square root for odd n. Multiply h by an odd power: for the "
                f"Kazhdan-Lusztig element of w, use {t}^w.length() * h."
            )
        return v**exponent * root_of_v if odd else v**exponent

    def polynomial(p: RingElement) -> RingElement:
        return field.sum(field(c) * power(key) for key, c in polynomials(p).dict().items())

    def fraction(c: RingElement) -> RingElement:
        return polynomial(c.numerator()) / polynomial(c.denominator())

    return polynomial if base is polynomials else fraction
