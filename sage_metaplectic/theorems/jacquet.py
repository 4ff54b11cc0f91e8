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
from math import lcm, prod
from typing import Any, NamedTuple

from sage.arith.misc import euler_phi, radical
from sage.combinat.q_analogues import q_factorial
from sage.matrix.constructor import identity_matrix, matrix
from sage.rings.integer_ring import ZZ
from sage.rings.real_mpfr import RR
from sage.structure.element import Matrix, RingElement

from ..rings import ResidueField
from ..rings.character_sums import MAX_CYCLOTOMIC_DEGREE
from ..support import arguments
from ..support.progress import progress_bar
from ..support.report import Cases, Report, compare_sides
from ..whittaker import MetaplecticCover
from ..whittaker.group.covering_group import CoveringGroup
from ..whittaker.group.decomposition import decompose, eliminate, rows_of

#: The most terms that one check will sum.
MAX_TERMS = 10**7

Integers = tuple[int, ...]

#: A w and a nu, which name the coefficient of z^(la - nu) in the value of w.
_Place = tuple[Integers, Integers]

#: The coefficients of 1, 1/t, 1/t^2, ... in an entry of n.
Entry = tuple[RingElement, ...]


class _Term(NamedTuple):
    """What the integrand at some n depends on, for a given w'."""

    #: The cell of n w', the exponents of t in its torus part, and its root of unity.
    w: Integers
    nu: Integers
    root: int
    #: The entries of n just below the diagonal, on which psi depends.
    simple: tuple[Entry, ...]


def _lower_unipotent(
    one: Matrix, entries: Mapping[tuple[int, int], Iterable[RingElement]]
) -> Iterator[Matrix]:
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
        self._zeta = group.residue_field().root_of_unity(group.cover().degree())
        self._cells, self._character_sum = cache(self._find_cells), cache(self._sum_characters)
        #: For each w', the number of n that give each term.
        self._counts: dict[Integers, Counter[_Term]] = defaultdict(Counter)

    def _principal_parts(self, only_monic: bool) -> Iterator[RingElement]:
        """Yield the polynomials in 1/t without constant term: all, or 0 and the monic ones."""
        field, s = self._group.field(), ~self._group.field().gen()
        for f in field.ring().polynomials(max_degree=self._depth - 1):
            if not only_monic or not f or f.is_monic():
                yield s * field(f(s))

    def add_terms(self, number: int) -> None:
        """Go through the ``number`` of n1. Conjugation by w0 turns B into the lower triangle."""
        group, size, t = self._group, self._size, self._group.field().gen()
        w0 = group(group.one().matrix()[::-1])
        parts = {(i, j): self._principal_parts(i == j + 1) for i, j in self._below}
        with progress_bar("Jacquet integral", number) as bar:
            for n1 in _lower_unipotent(group.one().matrix(), parts):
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
                    self._counts[w_prime][_Term(cell, nu, root, entries)] += count

    def _find_cells(self, flag: tuple[Entry, ...]) -> Counter[tuple[Integers, Integers, Entry]]:
        """Count the n0 by w', the cell w of the flag times n0 w', and their simple entries."""
        size, found = self._size, Counter[tuple[Integers, Integers, Entry]]()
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
        group = self._group
        if power is None:
            u = group.one().matrix().__copy__()
            u[1, 0] = -x / group.field().gen()
            return group.whittaker_character(u)
        return sum(
            self._zeta ** (power * group.logarithm(c)) * self._character_sum(c * x, None)
            for c in filter(None, self._constants)
        )

    def values(self, labels: Integers, w_prime: Integers) -> dict[_Place, RingElement]:
        """Return the coefficient of z^(la - nu) in the value of each w, for the labels of la."""
        n, q = self._group.cover().degree(), self._constants.order()
        length = sum(w_prime[i] < w_prime[j] for i, j in self._below)

        def character(i: int, term: _Term) -> tuple[RingElement, int | None]:
            """Return the coefficient that psi reads in row i, and how the torus acts there."""
            entry, pole = term.simple[i - 1], labels[i - 1] + 1
            x = entry[pole] if pole <= self._depth else self._constants.zero()
            return x, sum(term.nu[i:]) % n if any(entry[1:]) else None

        alike: Counter[tuple[_Place, int, tuple[tuple[RingElement, int | None], ...]]] = Counter()
        for term, count in self._counts[w_prime].items():
            characters = tuple(character(i, term) for i in range(1, self._size))
            alike[(term.w, term.nu), term.root, characters] += count
        values: dict[_Place, RingElement] = defaultdict(int)
        for ((w, nu), root, characters), count in alike.items():
            measure = q ** ZZ(sum(i * e for i, e in enumerate(nu)) - length)
            sums = prod(self._character_sum(*x) for x in characters)
            values[w, nu] += count * measure * self._zeta**root * sums
        return values


def _cases(cover: MetaplecticCover, field: ResidueField, integral: _Integral, depth: int) -> Cases:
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
    # An entry of n1 just below the diagonal is monic or 0, and the others are arbitrary.
    simple, others = (q**depth - 1) // (q - 1) + 1, RR(q**depth)
    number = RR(simple) ** (r - 1) * others ** ((r - 1) * (r - 2) // 2)
    if (terms := number * q_factorial(r, RR(q))) > MAX_TERMS:
        raise ValueError(
            f"this integral has about {terms.n(digits=2)} terms, and the limit is {MAX_TERMS}; "
            "choose a smaller depth, r or q"
        )
    if (degree := euler_phi(lcm(cover.degree(), radical(q)))) > MAX_CYCLOTOMIC_DEGREE:
        raise ValueError(f"the exact sums need a field of degree {degree}; choose a smaller q")
    integral = _Integral(CoveringGroup(cover, field), depth)
    integral.add_terms(int(number))
    statement = f"The Jacquet integral for r = {r}, n = {cover.degree()}, q = {q} and depth {depth}"
    return compare_sides(statement, _cases(cover, field, integral, depth))
