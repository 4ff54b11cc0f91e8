"""What Sage asks of any base ring, for our rings and their fields of fractions alike."""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.unique_representation import UniqueRepresentation

from ..support.compatibility import BaseRing


class ExactDomain(UniqueRepresentation, BaseRing):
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
