r"""The integral that defines the Whittaker functions of GL_r, summed over F_q((t)).

At t^-la w' it is z^la times the integral of Phi_w(n w') / psi(t^-la n t^la) over the lower
unipotent n. Write n = n1 n0, where the entries of n1 are polynomials in 1/t without constant term,
and n0 is constant. Three symmetries shorten the sum:

- The Iwasawa decomposition of n1 gives the power of z and the root of unity. The factor n0 only
  moves a flag over F_q, which gives w.
- The integrand is invariant under w' J / w', so n0 needs only the entries that w' inverts.
- The constant diagonal matrices act by conjugation. So each entry of n1 just below the diagonal
  may be taken monic or 0, and the sum over its multiples is a sum of characters of F_q.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import accumulate, permutations, product
from math import prod
from typing import Any

from sage.combinat.q_analogues import q_factorial
from sage.matrix.constructor import identity_matrix, matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement

from ..support import arguments
from ..support.progress import progress_bar
from ..support.report import Report, compare_sides
from ..whittaker import MetaplecticCover
from ..whittaker.group.covering_group import CoveringGroup
from ..whittaker.group.decomposition import decompose, eliminate, rows_of

#: The most terms that one check will sum.
MAX_TERMS = 10**7

Integers = tuple[int, ...]

#: The coefficients of 1, 1/t, 1/t^2, ... in an entry of n.
Entry = tuple[RingElement, ...]


def _lower_unipotent(
    one: Matrix, entries: Mapping[tuple[int, int], Iterable[Any]]
) -> Iterator[Any]:
    """Yield the matrices that have any of these entries at each place."""
    for chosen in product(*entries.values()):
        n = one.__copy__()
        for place, x in zip(entries, chosen, strict=True):
            n[place] = x
        yield n


class _Integral:
    """The terms of the integral in which no minor of the last rows of n has a pole beyond depth."""

    def __init__(self, group: CoveringGroup, depth: int) -> None:
        self._group, self._depth = group, depth
        self._size, self._constants = group.one().matrix().nrows(), group.field().base_ring()
        self._below = [(i, j) for i in range(self._size) for j in range(i)]
        self._cells, self._character_sum = cache(self._find_cells), cache(self._sum_characters)
        #: For each w', how many n have each w, exponents nu, root, and entries below the diagonal.
        self._counts: dict[Integers, Counter[Any]] = defaultdict(Counter)

    def _principal_parts(self) -> Iterator[Matrix]:
        """Yield one n1 from each orbit of the torus."""
        field, s = self._group.field(), ~self._group.field().gen()
        polynomials = list(field.ring().polynomials(max_degree=self._depth - 1))
        every = [s * field(f(s)) for f in polynomials]
        monic = [s * field(f(s)) for f in polynomials if not f or f.is_monic()]
        entries = {(i, j): monic if i == j + 1 else every for i, j in self._below}
        return _lower_unipotent(self._group.one().matrix(), entries)

    def add_terms(self, number: int) -> None:
        """Go through the ``number`` of n1. Conjugation by w0 turns B into the lower triangle."""
        group, size, t = self._group, self._size, self._group.field().gen()
        w0 = group(group.one().matrix()[::-1])
        with progress_bar("Jacquet integral", number) as bar:
            for n1 in self._principal_parts():
                bar.update()
                _, la, w, j = decompose(w0.matrix() * n1)
                nu = tuple(-a for a in reversed(la))
                if min(accumulate(reversed(nu))) < -self._depth:
                    continue
                root = int((w0 * group(n1)).root())
                at_zero = [[x(0) / row[k](0) for x in row] for k, row in enumerate(j.rows())]
                flag = tuple(tuple(at_zero[w.index(i + 1)]) for i in range(size))
                simple = ((n1[i, i - 1] * t**self._depth).numerator() for i in range(1, size))
                poles = [tuple(f[e] for e in reversed(range(self._depth))) for f in simple]
                for (w_prime, cell, constants), count in self._cells(flag).items():
                    entries = tuple((c, *x) for c, x in zip(constants, poles, strict=True))
                    self._counts[w_prime][cell, nu, root, entries] += count

    def _find_cells(self, flag: tuple[Entry, ...]) -> Counter[Any]:
        """Count the n0 by w', the cell w of the flag times n0 w', and their simple entries."""
        size, found = self._size, Counter[Any]()
        k, one = matrix(self._constants, flag), identity_matrix(self._constants, size)
        for w_prime in permutations(range(size)):
            inverted = [(i, j) for i, j in self._below if w_prime.index(i) < w_prime.index(j)]
            for n0 in _lower_unipotent(one, dict.fromkeys(inverted, self._constants)):
                rows = [[row[j] for j in w_prime] for row in rows_of(k * n0)]
                pivots = eliminate(rows, lambda x: not x)[0]
                w = tuple(size - pivots.index(j) for j in range(size))
                simple = tuple(n0[i, i - 1] for i in range(1, size))
                found[tuple(j + 1 for j in w_prime), w, simple] += 1
        return found

    def _sum_characters(self, x: RingElement, power: int | None) -> RingElement:
        """Return the sum of chi(c)^power / psi(c x) over the units c, or 1/psi(x) for ``None``."""
        group, t = self._group, self._group.field().gen()
        zeta = group.residue_field().root_of_unity(group.cover().degree())
        if power is not None:
            terms = (
                zeta ** (power * group.logarithm(c)) * self._character_sum(c * x, None)
                for c in self._constants
                if c
            )
            return sum(terms)
        u = group.one().matrix().__copy__()
        u[1, 0] = -x / t
        return group.whittaker_character(u)

    def values(self, labels: Integers, w_prime: Integers) -> dict[Any, RingElement]:
        """Return the coefficient of z^(la - nu) in the value of each w, by the pair (w, nu)."""
        group, n = self._group, self._group.cover().degree()
        terms = Counter[Any]()
        for (w, nu, root, entries), count in self._counts[w_prime].items():
            sums = tuple(
                (
                    x[a + 1] if a < self._depth else self._constants.zero(),
                    sum(nu[i:]) % n if any(x[1:]) else None,
                )
                for i, (a, x) in enumerate(zip(labels, entries, strict=True), 1)
            )
            terms[w, nu, root, sums] += count
        length = sum(w_prime[i] < w_prime[j] for i, j in self._below)
        q, zeta = self._constants.order(), group.residue_field().root_of_unity(n)
        values: dict[Any, RingElement] = defaultdict(int)
        for (w, nu, root, sums), count in terms.items():
            measure = q ** ZZ(sum(i * e for i, e in enumerate(nu)) - length)
            characters = prod(self._character_sum(*x) for x in sums)
            values[w, nu] += count * measure * zeta**root * characters
        return values


def _cases(cover: Any, field: Any, integral: _Integral, depth: int) -> Iterator[Any]:
    """Yield the two sides of each coefficient that the depth reaches."""
    r = cover.root_datum().dimension()
    functions = {w: cover.whittaker_function(w) for w in permutations(range(1, r + 1))}
    for w_prime in functions:
        lowest = (-(w_prime.index(i) > w_prime.index(i + 1)) for i in range(1, r))
        for labels in product(*(range(a, depth + 1) for a in lowest)):
            la = tuple(sum(labels[i:]) for i in range(r))
            summed, recursive = integral.values(labels, w_prime), {}
            for w, phi in functions.items():
                for exponents, c in phi(la, w_prime).monomial_coefficients().items():
                    nu = tuple(a - e for a, e in zip(la, exponents, strict=True))
                    if max(accumulate(nu)) <= depth:
                        recursive[w, nu] = c.specialize(residue_field=field)
            for w, nu in sorted(summed.keys() | recursive.keys()):
                case = {"w": list(w), "la": la, "w_prime": list(w_prime), "nu": nu}
                yield case, summed.get((w, nu), 0), recursive.get((w, nu), 0)


def check_jacquet_integral(r: Any, n: Any, q: Any, depth: Any) -> Report:
    r"""Check the Iwahori Whittaker functions of `GL_r` against the integral that defines them.

    .. MATH::

        \phi_w(z; g) = \delta^{1/2}(g) \int_{N^-(F)} \Phi_w^{z^{-1}}(u g) \psi(u)^{-1} \, du,
        \qquad F = \mathbf{F}_q((t))

    The right side is summed exactly, in the group ``over(q)``, and uses no operator. It is compared
    with the recursion for all `w`, and all `g = t^{-\lambda} w'` with almost dominant `\lambda`
    whose labels are at most ``depth``. Larger labels give the same sums.

    INPUT:

    - ``r``, ``n`` -- the size of the matrices, and the degree of the cover
    - ``q`` -- the order of the residue field, or a :class:`ResidueField`
    - ``depth`` -- the coefficient of `z^{\lambda - \nu}` is compared if `\nu` has each simple root
      at most so many times. At `\lambda = 0` on `GL_3`, depth 2 reaches all of them.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: check_jacquet_integral(2, 3, 7, 2)
        The Jacquet integral for r = 2, n = 3, q = 7 and depth 2: holds in 15 cases
    """
    r, depth = arguments.rank(r), arguments.integer(depth, "depth", minimum=0, maximum=10**4)
    cover = MetaplecticCover(f"GL{r}", n)
    field = CoveringGroup(cover, q).residue_field().with_precision(None)
    q = field.field().order()
    simple, others = (q**depth - 1) // (q - 1) + 1, q**depth
    number = simple ** (r - 1) * others ** ((r - 1) * (r - 2) // 2)
    if (terms := number * q_factorial(r, q)) > MAX_TERMS:
        raise ValueError(
            f"this integral has about {terms.n(digits=2)} terms, and the limit is {MAX_TERMS}; "
            "choose a smaller depth, r or q"
        )
    integral = _Integral(CoveringGroup(cover, field), depth)
    integral.add_terms(int(number))
    statement = f"The Jacquet integral for r = {r}, n = {cover.degree()}, q = {q} and depth {depth}"
    return compare_sides(statement, _cases(cover, field, integral, depth))
