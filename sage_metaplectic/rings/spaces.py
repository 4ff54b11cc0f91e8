"""The arithmetic of terms whose coefficients are not the kernel's integers."""

from __future__ import annotations

from contextlib import suppress
from typing import NoReturn

from sage.rings.rational_field import QQ

from ..kernel import Plain, Space, Terms
from ..kernel.terms import small
from .divisibility import product
from .evaluation import Evaluator
from .signature import Signature

#: Polynomials with more terms than this are multiplied as Sage's.
_FEW_TERMS = 30


class CoefficientSpace(Space):
    """Dictionaries with coefficients in any base ring, where v and the g(a) may have values."""

    signature: Signature
    evaluator: Evaluator

    @classmethod
    def of(cls, signature: Signature) -> CoefficientSpace:
        """Return the arithmetic of one ring."""
        space = cls(*signature.space)
        space.signature = signature
        space.evaluator = Evaluator(signature, signature.base, signature.values, signature)
        return space

    def normalized(self, f: Plain) -> Plain:
        """Put the values into terms that are in the kernel's normal form."""
        return self.evaluator(f)

    def pack(self, f: Terms) -> NoReturn:
        """Refuse, so that all work stays in dictionaries."""
        raise OverflowError

    def _combine(self, pairs: list[tuple[Terms, Plain]], rows: int) -> Terms:
        return self.normalized(self.unpack(super()._combine(pairs, rows)))

    def add(self, f: Terms, h: Terms, sign: int = 1) -> Terms:
        """Return ``f + sign * h``."""
        return small.add(self.unpack(f), self.unpack(h), sign)

    def multiply(self, f: Terms, h: Terms) -> Terms:
        """Return ``f * h``."""
        signature, f, h, result = self.signature, self.unpack(f), self.unpack(h), None
        if min(len(f), len(h)) > _FEW_TERMS:
            with suppress(NotImplementedError, ValueError):  # Sage's polynomials cannot hold them
                result = product(signature, f, h)
        if result is None:
            result = small.multiply(self, f, h)
        if signature.root:
            return self.normalized(result)
        return result if signature.base is QQ else {m: c for m, c in result.items() if c}
