"""A base class that lets our rings work in older versions of Sage, from 9.5 on."""

from __future__ import annotations

from sage.structure.element import Element
from sage.structure.parent import Parent


class BaseRing(Parent):
    """A ring with the methods that only older Sages ask of a base ring."""

    def is_prime_field(self) -> bool:
        """Return ``False``: these rings have variables.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).is_prime_field()
            False
        """
        return False

    def _pseudo_fraction_field(self) -> Parent:
        return self.fraction_field()

    def _coerce_(self, x: Element) -> Element:
        return self.coerce(x)
