"""The values of some unknown constants at which something holds for all spectral parameters.

Such values are the zeros of prime ideals. A search starts at the least ideal, and asks at the
general zero of each whether it is an answer. If not, it learns what else must vanish there, and
goes on with the components of those zeros.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cache, partial
from math import inf
from typing import Any, TypeVar

from sage.libs.singular.function import singular_function
from sage.rings.ideal import Ideal_generic as Ideal
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AlgebraicField_common
from sage.sets.disjoint_set import DisjointSet
from sage.structure.parent import Parent
from sage.structure.sequence import Sequence as SageSequence

from ...rings.conversion import rename
from ...support.arguments import collection
from ...support.isolation import in_child_process
from ..spins import WeightTable, listed
from .elimination import Form, Residue, eliminate, kernel, mapped, restricted
from .polynomials import Fractions, by_monomials, cleared, require_safe_thread

Result = TypeVar("Result")

#: Gives ``None`` for an ideal that is an answer. For another it gives lists of polynomials, and
#: each answer among its zeros is a zero of all in one list.
Obstacles = Callable[[Ideal], Iterable[Iterable[MPolynomial]] | None]

#: A small step of a search has at most so many terms, of this degree, in so many constants.
_SMALL_TERMS, _SMALL_DEGREE, _SMALL_CONSTANTS = 40, 8, 2


class TooLargeError(Exception):
    """A search that may take only small steps has come to one that could be long."""


def isolated(search: Callable[[], Result], rings: Iterable[Parent]) -> Result:
    """Return the result of a search over some rings of weights, from a process of its own.

    An interrupt can leave Singular broken, for the rest of the session.
    """
    for ring in rings:
        require_safe_thread(ring, "search for unknowns")
    return in_child_process(search)


def read_unknowns(given: Any, variables: Sequence[str], placed: Container[str]) -> list[str]:
    """Return the names of one variable or of several, among those that are not ``placed``."""
    valid = [name for name in variables if name not in placed]
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    elif hasattr(given, "is_unit"):
        given = [given]
    names = list(dict.fromkeys(map(str, collection(given, "unknowns"))))
    choices = f"the constants of the weights are {listed(valid) or 'none'}"
    for name in names:
        if name in placed:
            raise ValueError(f"{name} is the parameter of a row or column, not unknown; {choices}")
        if name not in valid:
            raise ValueError(
                f"each of unknowns must be a variable, and {name} is not; {choices}. For an "
                "unknown in caps, use their own solvability_conditions."
            )
    if not names:
        raise ValueError(f"unknowns must have at least one variable; {choices}")
    return names


class Unknowns:
    """Some variables of the ``fractions``, whose values are sought.

    What is asked must hold for all values of the ``spectral`` variables, and for general values of
    the others. No weight of the ``tables`` may have a pole. The variables of its own ``ring`` are
    numbered, since Singular confuses z2 with the generator of ``GF(9)``, say. With ``only_small``,
    a step that could take long raises :class:`TooLargeError` before it starts.
    """

    def __init__(
        self,
        fractions: Fractions,
        unknowns: Iterable[str],
        spectral: Iterable[str],
        tables: Iterable[WeightTable],
        only_small: bool = False,
    ) -> None:
        names, field = fractions.ring.variable_names(), fractions.ring.base_ring()
        if isinstance(field, AlgebraicField_common):
            raise TypeError(
                f"Sage finds no prime ideals over the {field}; write the weights over a number "
                "field, such as QuadraticField(2) for sqrt(2)"
            )
        self.ring, self._named = PolynomialRing(field, "variable_", len(names)), fractions.ring
        self._unknowns = [self.ring.gen(names.index(name)) for name in unknowns]
        self._spectral = {self.ring.gen(names.index(name)) for name in spectral}
        self._only_small, lines = only_small, sorted(map(str, self._spectral))
        self._coefficients = cache(lambda f: tuple(by_monomials(f, lines).values()))
        self._relations = self.ring.ideal(list(map(self.numbered, fractions.relations)) or 0)
        weights = {weight for table in tables for weight in table.values()}
        self._denominators = {self.numbered(fractions(x).denominator()) for x in weights}

    def numbered(self, f: MPolynomial) -> MPolynomial:
        """Return one of the polynomials of the fractions, in :attr:`ring`."""
        return self.ring(self._named(f).dict())

    def named(self, f: MPolynomial) -> MPolynomial:
        """Return an element of :attr:`ring` with the true names of its variables."""
        return self._named(f.dict())

    def _require_small(self, polynomials: Sequence[MPolynomial]) -> None:
        """Refuse to work with large polynomials, if only small steps are allowed."""
        if not self._only_small:
            return
        constants = {x for f in polynomials for x in f.variables()} - self._spectral
        if (
            sum(f.number_of_terms() for f in polynomials) > _SMALL_TERMS
            or any(f.degree() > _SMALL_DEGREE for f in polynomials)
            or len(constants) > _SMALL_CONSTANTS
        ):
            raise TooLargeError

    def conditions(self, obstacles: Obstacles, names: Sequence[str]) -> list[Ideal]:
        """Return the answers of a search, as ideals of the polynomials in these variables."""
        ring = PolynomialRing(self.ring.base_ring(), names, len(names))
        primes = (prime.gens() for prime in self.search(obstacles))
        ideals = (ring.ideal([rename(self.named(f), ring, {}) for f in gens]) for gens in primes)
        return [ring.ideal(ideal.groebner_basis()) for ideal in ideals]

    def search(self, obstacles: Obstacles) -> list[Ideal]:
        """Return the least prime ideals that have no obstacles, those with more zeros first."""
        found: list[Ideal] = []
        waiting, seen = [self._relations], set()
        while waiting:
            prime = waiting.pop(0)
            if any(_contains(prime, other.gens()) for other in found):
                continue
            if (cases := obstacles(prime)) is None:
                found.append(prime)
                continue
            for larger in (x for case in cases for x in self._components(prime, case)):
                if (key := tuple(larger.groebner_basis())) not in seen:
                    seen.add(key)
                    if self._is_allowed(larger):
                        waiting.append(larger)
            waiting.sort(key=lambda prime: (-prime.dimension(), str(prime.gens())))
        return found

    def _components(self, prime: Ideal, polynomials: Iterable[MPolynomial]) -> list[Ideal]:
        """Return the components of those zeros of an ideal at which some polynomials vanish."""
        coefficients = dict.fromkeys(c for f in polynomials for c in self._coefficients(f))
        ideal = self.ring.ideal([*prime.gens(), *coefficients])
        self._require_small(ideal.gens())
        return [] if ideal.is_one() else ideal.minimal_associated_primes()

    def _is_allowed(self, prime: Ideal) -> bool:
        """Return whether an ideal restricts only the unknowns, and no weight has a pole there."""
        if any(_contains(prime, self._coefficients(f)) for f in self._denominators):
            return False
        return _contains(self._relations, prime.elimination_ideal(self._unknowns).gens())

    def parametrization(self, prime: Ideal) -> list[tuple[MPolynomial, MPolynomial]] | None:
        """Return some unknowns, each with a linear equation for it that has no earlier one.

        The others are then free parameters for the general zero of an ideal. If no such equations
        are found, it returns ``None``.
        """
        steps = []
        while basis := [f for f in prime.groebner_basis() if f not in self._relations]:
            pairs = ((x, f) for f in basis for x in self._unknowns if f.degree(x) == 1)
            linear = {(x, f): a for x, f in pairs if (a := f.derivative(x)) not in prime}
            if not linear:
                return None
            x, f = min(linear, key=lambda pair: sum(map(linear[pair].degree, self._unknowns)))
            steps.append((self.named(x), self.named(f)))
            prime = prime.elimination_ideal([x])
        return steps

    # Linear equations whose coefficients have the unknowns in them

    def _terms(self, x: Residue) -> int:
        """Return the number of terms in a numerator, which is the cost of dividing by it."""
        self._require_small([x.numerator()])
        return x.numerator().number_of_terms()

    def _may_vanish(self, x: Residue) -> bool:
        """Return whether each coefficient of a numerator has an unknown in it."""
        coefficients = self._coefficients(x.numerator())
        return all(any(c.degree(y) for y in self._unknowns) for c in coefficients)

    def kernel(self, equations: Sequence[Form], size: int, prime: Ideal) -> list[Form]:
        """Return a basis of polynomial solutions of linear equations, modulo an ideal."""
        field = partial(Residue, list(prime.groebner_basis()))
        basis = kernel(mapped(equations, field), range(size), field(self.ring.one()), self._terms)
        return list(map(cleared, basis))

    def rank_drops(self, equations: Sequence[Form], prime: Ideal) -> Iterator[list[MPolynomial]]:
        """Yield lists of polynomials; where linear equations gain a solution, one list vanishes.

        ALGORITHM: First eliminate with the pivots that cannot vanish. Of what remains, take a
        largest set of independent columns, and split it into blocks. The rank of a block drops
        exactly on the support of its cokernel. That is filtered by cyclic modules, one for each
        column, and each list is the annihilator of one.
        """
        forms = mapped(equations, partial(Residue, list(prime.groebner_basis())))
        rest = eliminate(forms, lambda x: inf if self._may_vanish(x) else self._terms(x)).rest
        columns = eliminate(rest, self._terms).solved
        rest, blocks = list(filter(None, restricted(rest, columns))), DisjointSet(list(columns))
        for form in rest:
            for k in form:
                blocks.union(k, min(form))
        for block in map(sorted, blocks):
            module, own = self.ring ** len(block), (cleared(x) for x in rest if min(x) in block)
            image = list(map(module, dict.fromkeys(tuple(x.get(k, 0) for k in block) for x in own)))
            image += [f * e for f in prime.gens() if f for e in module.basis()]
            for e in module.basis():
                self._require_small([f for vector in image for f in vector])
                basis = singular_function("std")(SageSequence(image), ring=self.ring)
                yield list(singular_function("quotient")(basis, SageSequence([e]), ring=self.ring))
                image = [*basis, e]


def _contains(ideal: Ideal, polynomials: Iterable[MPolynomial]) -> bool:
    """Return whether some polynomials all lie in an ideal."""
    return not any(map(ideal.reduce, polynomials))
