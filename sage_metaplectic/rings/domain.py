"""What Sage asks of any base ring, for our rings and their fields of fractions alike."""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation


class ExactDomain(UniqueRepresentation, Parent):
    """An integral domain with variables over the integers."""

    def characteristic(self) -> Any:
        """Return 0.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).characteristic()
            0
        """
        return ZZ.zero()

    def is_exact(self) -> bool:
        """Return ``True``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).is_exact()
            True
        """
        return True

    # Only older Sages call the rest.

    def is_prime_field(self) -> bool:
        """Return ``False``.

        :meta private:
        """
        return False

    def _pseudo_fraction_field(self) -> Any:
        return self.fraction_field()

    def _coerce_(self, x: Any) -> Any:
        return self.coerce(x)
