"""The roots, points and cosets that a plan meets, numbered so that a program can name them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from operator import mul

import numpy

from ..kernel import Congruences, Exponents, Reflection, sizes
from ..kernel.point_programs import Indices, Roots
from ..kernel.table import Array
from ..roots.root_table import positive_roots
from ..support.limits import require_memory

REMEDY = (
    "Ask for a shorter Weyl group element, give values in a prime field, or raise the budget "
    "with set_memory_budget()"
)


def _place_values(radices: Sequence[int]) -> Array:
    """Return the values of the digits of a number, as machine words if it fits in one."""
    *values, size = accumulate(radices, mul, initial=1)
    return numpy.array(values, numpy.int64 if size < 2**60 else object)


def positions(whole: Indices, part: Indices) -> Indices:
    """Return the positions of some numbers in an increasing list of them."""
    if whole[-1] == len(whole) - 1:
        return part
    return numpy.searchsorted(whole, part).astype(numpy.int32)


class Orbit:
    """Vectors of integers, numbered as they are reached from ``start``.

    Reflection i subtracts entry i times ``vectors[i]``, modulo ``moduli`` if there are any. The
    dot product with ``form`` tells the vectors apart.
    """

    def __init__(
        self, start: Array, vectors: Array, form: Array, moduli: Array | None = None
    ) -> None:
        self.states, self._vectors, self._form, self._moduli = start[None], vectors, form, moduli
        self._keys, self._numbers = self.states @ form, numpy.zeros(1, numpy.int32)
        self._images = [numpy.empty(0, numpy.int32) for _ in vectors]

        #: For each batch of new vectors, the reflection that found them and where it came from.
        self.origins: list[tuple[int, Indices]] = []

    def __len__(self) -> int:
        return len(self.states)

    def keys(self, numbers: Indices) -> list[int]:
        """Return the values of the form on some vectors."""
        return (self.states[numbers] @ self._form).tolist()

    def union(self, parts: Sequence[Indices]) -> Indices:
        """Return the numbers that occur in some parts, in increasing order."""
        occurs = numpy.zeros(len(self), bool)
        for part in parts:
            occurs[part] = True
        return numpy.flatnonzero(occurs).astype(numpy.int32)

    def images(self, i: int, numbers: Indices) -> Indices:
        """Return the numbers of the images of some distinct vectors under a reflection."""
        known = self._images[i]
        if len(known) < len(self):
            known = numpy.concatenate([known, numpy.full(len(self) - len(known), -1, numpy.int32)])
            self._images[i] = known
        unknown = numbers[known[numbers] < 0]
        if len(unknown):
            known[unknown] = self._find_images(i, unknown)
        return known[numbers]

    def _find_images(self, i: int, numbers: Indices) -> Indices:
        """Look the images up, and number those that are new."""
        count = len(self) + len(numbers)
        entry = sizes.LONG_ORBIT_ENTRY if self.states.dtype == object else sizes.ORBIT_ENTRY
        size = count * self.states.shape[1] * entry
        require_memory(size, f"A value at a point, from {count} or more others,", REMEDY)
        states = self.states[numbers]
        states -= states[:, i, None] * self._vectors[i]
        if self._moduli is not None:
            states %= self._moduli
        keys = states @ self._form
        order = numpy.argsort(keys)
        places = numpy.empty_like(order)
        places[order] = numpy.searchsorted(self._keys, keys[order])
        found = self._numbers.take(places, mode="clip")
        is_new = self._keys.take(places, mode="clip") != keys
        if is_new.any():
            found[is_new] = numpy.arange(len(self), len(self) + is_new.sum())
            self.states = numpy.concatenate([self.states, states[is_new]])
            self.origins.append((i, numbers[is_new]))
            new = order[is_new[order]]
            self._keys = numpy.insert(self._keys, places[new], keys[new])
            self._numbers = numpy.insert(self._numbers, places[new], found[new])
        return found


class RootSystem:
    """The roots that some simple reflections generate, as combinations of their simple roots.

    Root k has the ``coordinates[k]`` and the period ``periods[k]``. The positive ones come first,
    beginning with the simple ones, and their negatives follow in the same order.
    """

    def __init__(self, simple: Sequence[Reflection]) -> None:
        self.simple, table = tuple(simple), positive_roots(simple)
        self._cartan = [[alpha.pairing(beta.root) for beta in simple] for alpha in simple]
        self.positive = positive = [alpha.coordinates for alpha in table]
        #: The positive roots in the coordinates of the weights.
        self.weights = [alpha.root for alpha in table]
        self.coordinates = [*positive, *(tuple(-c for c in root) for root in positive)]
        self.periods = [alpha.period for alpha in table] * 2

        # A linear form that tells apart the roots, and all that lies between 0 and 2 rho.
        self._form = _place_values([sum(column) + 1 for column in zip(*positive, strict=True)])
        keys = numpy.array(self.coordinates) @ self._form
        self._order = numpy.argsort(keys).astype(numpy.uint16)
        self._keys = keys[self._order]

    def reflect(self, i: int, root: Exponents) -> Exponents:
        """Return the image of a root under a simple reflection."""
        return (*root[:i], root[i] - sum(map(mul, self._cartan[i], root)), *root[i + 1 :])

    def points(self) -> Orbit:
        """Return the elements u of the Weyl group, by the keys of u alpha_i and of rho - u rho."""
        vectors = numpy.array([[*row, -1] for row in self._cartan])
        last = numpy.array([0] * len(self.simple) + [1])
        return Orbit(numpy.append(self._form, 0), vectors, last)

    def images(self, states: Array, roots: Sequence[Exponents]) -> Roots:
        """Return the numbers of the u beta: a row for each root beta, a column for each point u."""
        keys = numpy.array(roots).reshape(-1, len(self.simple)).astype(int) @ states[:, :-1].T
        return self._order[numpy.searchsorted(self._keys, keys)]

    def cosets(self, congruences: Congruences, weight: Exponents) -> Orbit:
        """Return the cosets that the reflections in the walls through -rho reach from a weight.

        A coset is given by the labels of its sum with rho, modulo the periods, and its residues.
        """
        moduli = [*self.periods[: len(self.simple)], *congruences.moduli]

        def state(x: Exponents, shift: int) -> list[int]:
            labels = [alpha.pairing(x) + shift for alpha in self.simple]
            entries = [*labels, *congruences.residues(congruences.number(x))]
            return [entry % modulus for entry, modulus in zip(entries, moduli, strict=True)]

        digits = _place_values(congruences.moduli[::-1])[::-1]
        form = numpy.concatenate([numpy.zeros(len(self.simple), digits.dtype), digits])
        vectors = numpy.array([state(alpha.root, 0) for alpha in self.simple])
        return Orbit(numpy.array(state(weight, 1)), vectors, form, numpy.array(moduli))


root_system = lru_cache(maxsize=32)(RootSystem)
