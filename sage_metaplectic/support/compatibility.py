"""All that must differ between the versions of Sage, from 9.5 on."""

from __future__ import annotations

from typing import Any

from sage.matrix.matrix2 import Matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import (
    LaurentPolynomialRing,
    LaurentPolynomialRing_mpair,
)
from sage.structure.parent import Parent

#: Sage's class of multivariate Laurent polynomials, whose module depends on its version.
LaurentPolynomial: Any = type(LaurentPolynomialRing(ZZ, "x, y").one())


class LaurentRing(LaurentPolynomialRing_mpair):
    """Sage's multivariate Laurent ring, for an ``Element`` class that is written in Python."""

    def __init__(self, polynomials: Any) -> None:
        super().__init__(polynomials)
        # Sage makes these before it knows the category, whose methods they would then lack.
        for name in ("element_class", "_abstract_element_class"):
            self.__dict__.pop(name, None)
        self._one_element = self.element_class(self, polynomials.one())


class BaseRing(Parent):
    """An integral domain with the methods that only older Sages ask of a base ring."""

    def is_integral_domain(self, proof: bool = True) -> bool:
        """Return ``True``.

        :meta private:
        """
        return True

    def is_prime_field(self) -> bool:
        """Return ``False``.

        :meta private:
        """
        return False

    def _pseudo_fraction_field(self) -> Any:
        return self.fraction_field()

    def _coerce_(self, x: Any) -> Any:
        return self.coerce(x)


class MatrixClass(type(Matrix)):  # type: ignore[misc]
    """A class of matrices that equals its base in Sage: 9.5 multiplies only equal classes."""

    __hash__ = type.__hash__

    def __eq__(cls, other: object) -> bool:
        stored = getattr(cls, "_stored", cls)
        return stored is getattr(other, "_stored", other)
