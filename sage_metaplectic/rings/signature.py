"""The data that fix one ring of the family, and the terms of its elements.

Every ring consists of Laurent polynomials in some named variables, v and the Gauss sums. An
element holds its terms in the normal form of ``kernel/plain.py``, from which the variables that
have values are absent.
"""

from __future__ import annotations

import pickle
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Plain, Space, Terms

#: The names of v and the Gauss sums.
GAUSS_SUM = re.compile(r"v|g\d+")

#: The names of the coordinates of a torus.
COORDINATE = re.compile(r"[xz][1-9]\d*")


@dataclass(frozen=True, eq=False)
class Signature:
    """What tells a ring from the others of the family."""

    #: The relations are g(0) = -v and g(a) g(-a) = sign^a v, for a modulo n.
    n: int
    sign: int = 1

    #: The variables besides v and the Gauss sums, in the order of the exponents.
    names: tuple[str, ...] = ()

    #: The ring of the coefficients. If it is one of ours, v and the Gauss sums lie in it.
    base: Parent = ZZ

    #: The elements of ``base`` that variables have been given, with all that the relations imply.
    values: Mapping[str, RingElement] = field(default_factory=dict)

    #: Unless this is 0, v is the variable u to this power, and g(n/2) is u to half of it.
    index: int = 0

    @cached_property
    def _key(self) -> tuple[object, ...]:
        """What is compared. Equal balls or p-adic numbers need not stand for each other."""
        is_exact = self.base.is_exact()
        values = ((name, x if is_exact else pickle.dumps(x)) for name, x in self.values.items())
        return self.n, self.sign, self.names, self.base, frozenset(values), self.index

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Signature) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @cached_property
    def space(self) -> Space:
        """The kernel's description of the monomials."""
        return Space(self.n, len(self.names), self.sign)

    @property
    def relation(self) -> tuple[int, int]:
        """The degree and the sign."""
        return self.n, self.sign

    @cached_property
    def inner(self) -> Signature | None:
        """The signature of the base ring, if that is one of ours."""
        return self.base.signature if is_ours(self.base) else None

    @cached_property
    def is_standard(self) -> bool:
        """Whether this is a ``GaussSumRing`` or a ``GaussLaurentRing``."""
        return self.base is ZZ and self.names == z_names(len(self.names))

    @property
    def known(self) -> Mapping[str, RingElement]:
        """The values, be they in this ring or in its base ring."""
        return self.inner.known if self.inner else self.values

    @cached_property
    def root(self) -> str | None:
        """The name of g(n/2), if it is a formal square root: v has a value, and it has none."""
        name = f"g{self.n // 2}"
        return name if self.n % 2 == 0 and "v" in self.values and name not in self.values else None

    @cached_property
    def has_formal_v(self) -> bool:
        """Whether v is neither a number nor a power of u."""
        return "v" not in self.values and not self.index

    @cached_property
    def has_gauss_sums(self) -> bool:
        """Whether v or a Gauss sum can occur in a monomial."""
        return not self.inner and not self.has_all_gauss_sums(self.values)

    def over(self, base: Parent, image: Callable[..., RingElement] | None = None) -> Signature:
        """Return this with other coefficients, to which the values convert or have an ``image``."""
        values = {name: image(x) if image else base(x) for name, x in self.values.items()}
        return replace(self, base=base, values=values)

    def gauss_names(self) -> list[str]:
        """Return the names v, g1, ..., g(n - 1)."""
        return ["v", *(f"g{a}" for a in range(1, self.n))]

    def has_all_gauss_sums(self, names: Iterable[str]) -> bool:
        """Return whether some different names include v and all the Gauss sums."""
        return sum(map(self.is_gauss_sum, names)) == self.n

    def is_gauss_sum(self, name: str) -> bool:
        """Return whether a name is one of v, g1, ..., g(n - 1)."""
        return bool(GAUSS_SUM.fullmatch(name)) and name[1:2] != "0" and int(name[1:] or 0) < self.n

    @cached_property
    def further(self) -> tuple[str, ...]:
        """The names of all variables but v and the Gauss sums, with a value or without."""
        given = (name for name in self.values if not self.is_gauss_sum(name))
        return (*self.names, *given, *(self.inner.further if self.inner else ()))

    def has_variable(self, name: str) -> bool:
        """Return whether a variable prints with this name, or did before it had a value."""
        return name in self.further or self.is_gauss_sum(name)

    def is_free(self, name: str) -> bool:
        """Return whether a variable has this name and no value."""
        return self.has_variable(name) and name not in self.known


def z_names(rank: int) -> tuple[str, ...]:
    """Return the names z1, z2, ..."""
    return tuple(f"z{i}" for i in range(1, rank + 1))


def in_order(names: Iterable[str]) -> tuple[str, ...]:
    """Return some names in the order that they have in every ring: z2, z10, y1, t."""
    return tuple(sorted(set(names), key=lambda name: (-ord(name[0]), len(name), name)))


def is_ours(ring: Parent) -> bool:
    """Return whether a parent is a ring of the family, or the fractions of one."""
    return isinstance(getattr(ring, "signature", None), Signature)


def with_names(ring: Parent, names: Iterable[str]) -> Parent:
    """Return the polynomials in other named variables, with a ring's coefficients and values."""
    ordered, signature = in_order(names), ring.signature
    index = signature.index if "u" in ordered else 0
    return ring._member(replace(signature, names=ordered, index=index))


def from_terms(ring: Parent, terms: Terms) -> RingElement:
    """Return the polynomial with these terms, which are in the normal form of its ring."""
    element = ring.element_class(ring)
    element.raw_terms = terms
    return element


def plain_terms(f: RingElement) -> Plain:
    """Return the terms of a polynomial as a dictionary."""
    return f.parent().term_space.unpack(f.raw_terms)


def single_term(f: RingElement) -> Plain:
    """Return the terms of a polynomial if there is only one, and otherwise none."""
    terms = plain_terms(f) if len(f.raw_terms) == 1 else {}  # one packed row may hold several
    return terms if len(terms) == 1 else {}
