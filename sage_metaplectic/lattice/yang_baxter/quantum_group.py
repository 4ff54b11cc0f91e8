r"""The quantum affine superalgebra of gl(r|n): its evaluation modules and their R-matrix.

The basis of a module is the r colors, which are odd, and then the n scolors, which are even.
Matrices act on column vectors. All entries are rational functions of q, z1 and z2.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product, starmap
from typing import Any

from sage.matrix.special import diagonal_matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Matrix, RingElement
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from ...kernel import sizes
from ...support.arguments import choice, integer
from ...support.limits import MAX_RANK, require_memory
from ...support.matrices import OwnMatrix, own_matrix
from ...support.persistence import Saved, restores, saved_as
from ...support.report import Case, Report, compare_sides
from ..colors import Color, horizontal_spins
from ..labelled_matrices import LabelledMatrix
from ..spins import Spin, Spins
from .r_matrices import RMatrix

_FIELD = PolynomialRing(ZZ, "z1, z2, q").fraction_field()


class _OfGL(UniqueRepresentation, SageObject):
    """Something that is determined by the numbers r of odd and n of even basis vectors."""

    @staticmethod
    def __classcall__(cls: Any, r: Any, n: Any) -> Any:
        r, n = integer(r, "r", 0, MAX_RANK), integer(n, "n", 0, MAX_RANK)
        if r + n < 2:
            raise ValueError(f"r + n must be at least 2, not {r + n}")
        return UniqueRepresentation.__classcall__(cls, r, n)

    def __init__(self, r: int, n: int) -> None:
        self._r, self._n, self._signs = r, n, [-1] * r + [1] * n


@restores("QuantumAffineSuperalgebra")
class QuantumAffineSuperalgebra(_OfGL):
    r"""The Chevalley generators of `U_q(\widehat{gl}(r|n))`, acting on evaluation modules.

    Number the basis from 1 to N = r + n, let `s_a` be -1 for a color and 1 for a scolor, and read
    the index 0 as N. For i from 0 to N - 1, on the module `V(z)`,

    .. MATH::

        e_i = z^{-\delta_{i0}} E_{i, i+1}, \qquad f_i = s_i z^{\delta_{i0}} E_{i+1, i}, \qquad
        k_i = q^{s_i E_{ii} - s_{i+1} E_{i+1, i+1}}.

    INPUT:

    - ``r``, ``n`` -- the numbers of colors and of scolors, together at least 2

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: U = QuantumAffineSuperalgebra(2, 1); U
        Quantum affine superalgebra of gl(2|1)
        sage: TestSuite(U).run()
    """

    def _repr_(self) -> str:
        return f"Quantum affine superalgebra of gl({self._r}|{self._n})"

    def __reduce__(self) -> Saved:
        return saved_as("QuantumAffineSuperalgebra", self._r, self._n)

    def index_set(self) -> tuple[int, ...]:
        """Return the indices of the generators; 0 is the affine one.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: QuantumAffineSuperalgebra(2, 1).index_set()
            (0, 1, 2)
        """
        return tuple(range(len(self._signs)))

    def _ends(self, i: Any) -> tuple[int, int]:
        """Return the positions, from 0, of the two basis vectors that node ``i`` joins."""
        i = integer(i, "i", minimum=0, maximum=len(self._signs) - 1)
        return (i - 1) % len(self._signs), i

    def parity(self, i: Any) -> int:
        """Return 1 if `e_i` and `f_i` are odd, and 0 if they are even.

        INPUT:

        - ``i`` -- one of :meth:`index_set`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: [QuantumAffineSuperalgebra(2, 1).parity(i) for i in range(3)]
            [1, 0, 1]
        """
        a, b = self._ends(i)
        return int(self._signs[a] != self._signs[b])

    def generator(self, name: str, i: Any, module: Any = 1) -> Matrix:
        """Return the matrix of a Chevalley generator.

        INPUT:

        - ``name`` -- ``"e"``, ``"f"`` or ``"k"``
        - ``i`` -- one of :meth:`index_set`
        - ``module`` -- 1 for `V(z_1)`, or 2 for `V(z_2)`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: QuantumAffineSuperalgebra(1, 1).generator("f", 0)
            [ 0 z1]
            [ 0  0]
        """
        (a, b), signs, q = self._ends(i), self._signs, _FIELD.gen(2)
        module = integer(module, "module", minimum=1, maximum=2)
        z = _FIELD.gen(module - 1) if b == 0 else _FIELD.one()
        if choice(name, "name", "efk") == "k":
            entries = {(c, c): q ** (s * ((c == a) - (c == b))) for c, s in enumerate(signs)}
        else:
            entries = {(a, b): ~z} if name == "e" else {(b, a): signs[a] * z}
        return own_matrix(OwnMatrix, _FIELD, (len(signs), len(signs)), entries.items())

    def _tensor(self, left: Matrix, right: Matrix, parity: int) -> Matrix:
        """Return the graded tensor product of two operators; the second has this parity."""
        size = len(self._signs)
        entries = {
            (a * size + c, b * size + d): x * y * self._signs[b] ** parity
            for ((a, b), x), ((c, d), y) in product(left.dict().items(), right.dict().items())
        }
        return own_matrix(OwnMatrix, _FIELD, (size**2, size**2), entries.items())

    def coproduct(self, name: str, i: Any, opposite: bool = False) -> Matrix:
        r"""Return the matrix of a generator on `V(z_1) \otimes V(z_2)`, a graded tensor product.

        .. MATH::

            \Delta e_i = e_i \otimes 1 + k_i \otimes e_i, \qquad
            \Delta f_i = f_i \otimes k_i^{-1} + 1 \otimes f_i, \qquad
            \Delta k_i = k_i \otimes k_i.

        INPUT:

        - ``name``, ``i`` -- as in :meth:`generator`
        - ``opposite`` -- if true, the two factors are exchanged

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: QuantumAffineSuperalgebra(1, 1).coproduct("k", 1).diagonal()
            [1/q^2, 1/q^2, 1/q^2, 1/q^2]
        """
        k = self.generator("k", i)
        one, inverse = k.parent().one(), diagonal_matrix([~x for x in k.diagonal()], sparse=True)
        if choice(name, "name", "efk") == "k":
            return self._tensor(k, k, 0)
        before, after = (k, one) if name == "e" else (one, inverse)
        if opposite:
            before, after = after, before
        first, second = self.generator(name, i, 1), self.generator(name, i, 2)
        return self._tensor(first, after, 0) + self._tensor(before, second, self.parity(i))

    def _test_relations(self, **options: Any) -> None:
        """Check the relations among e, f and k, on one module and on the product of two."""
        tester, q, nodes = self._tester(**options), _FIELD.gen(2), self.index_set()
        roots = [{a: 1, b: -1} for a, b in map(self._ends, nodes)]
        for action in self.generator, self.coproduct:
            e, f, k = ([action(name, i) for i in nodes] for name in "efk")
            for i, j in product(nodes, nodes):
                cartan = sum(self._signs[a] * x * roots[j].get(a, 0) for a, x in roots[i].items())
                tester.assertEqual(k[i] * e[j], q**cartan * e[j] * k[i])
                tester.assertEqual(k[i] * f[j], q**-cartan * f[j] * k[i])
                bracket = e[i] * f[j] - (-1) ** (self.parity(i) * self.parity(j)) * f[j] * e[i]
                tester.assertEqual((q - ~q) * bracket * k[i], int(i == j) * (k[i] * k[i] - 1))
            for i in filter(self.parity, nodes):
                tester.assertTrue((e[i] * e[i]).is_zero() and (f[i] * f[i]).is_zero())


@restores("PerkSchultzRMatrix")
class PerkSchultzRMatrix(_OfGL):
    r"""The R-matrix of `U_q(\widehat{gl}(r|n))` on `V(z_1) \otimes V(z_2)`.

    With `z = z_1 / z_2`, parity p = 1 on colors and 0 on scolors, and different spins a and b:

    ======================= ==================================================================
    (sw, nw, ne, se)        weight, times `1 - q^2 z`
    ======================= ==================================================================
    (a, a, a, a), a color   `-(1 - q^2 z)`
    (a, a, a, a), a scolor  `-(q^2 - z)`
    (a, b, a, b)            `q (1 - z)`
    (a, b, b, a)            `(-1)^{p_a p_b} (1 - q^2)`, times z if a comes before b
    ======================= ==================================================================

    The paper takes this matrix from Kojima. The entries here were not read from Kojima's article;
    :meth:`check_intertwining` proves them.

    INPUT:

    - ``r``, ``n`` -- the numbers of colors and of scolors, together at least 2

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: PerkSchultzRMatrix(2, 3)
        Perk-Schultz R-matrix of gl(2|3)
    """

    def _repr_(self) -> str:
        return f"Perk-Schultz R-matrix of gl({self._r}|{self._n})"

    def __reduce__(self) -> Saved:
        return saved_as("PerkSchultzRMatrix", self._r, self._n)

    def algebra(self) -> QuantumAffineSuperalgebra:
        """Return the algebra whose R-matrix this is.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: PerkSchultzRMatrix(2, 3).algebra()
            Quantum affine superalgebra of gl(2|3)
        """
        return QuantumAffineSuperalgebra(self._r, self._n)

    def _entries(self, spins: Spins) -> Iterator[tuple[Spins, RingElement]]:
        """Yield the nonzero entries."""
        z1, z2, q = _FIELD.gens()
        z = z1 / z2
        scolors, crossing, turning = (x / (1 - q**2 * z) for x in (z - q**2, q * (1 - z), 1 - q**2))
        for a, b in product(spins, spins):
            if a == b:
                yield (a, a, a, a), -_FIELD.one() if isinstance(a, Color) else scolors
            else:
                yield (a, b, a, b), crossing
                yield (a, b, b, a), _sign(a, b) * turning * (z if a < b else 1)

    def r_table(self, graded: bool = True) -> RMatrix:
        """Return the entries as a table.

        INPUT:

        - ``graded`` -- if false, the entries with four colors change sign. That turns the graded
          Yang-Baxter equation into the ordinary one.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: PerkSchultzRMatrix(2, 1).r_table(graded=False).check_yang_baxter()
            Yang-Baxter equation RRR: holds in 93 cases
        """
        spins = horizontal_spins(self._r, self._n)
        table = {key: w if graded else _sign(*key[:2]) * w for key, w in self._entries(spins)}
        return RMatrix(table, (spins, spins))

    def matrix(self) -> LabelledMatrix:
        """Return the matrix, with rows (sw, nw) and columns (ne, se).

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: PerkSchultzRMatrix(1, 1).matrix()[1, 1].factor()
            q * (z1 - z2) * (z1*q^2 - z2)^-1
        """
        return self.r_table().matrix()

    def check_intertwining(self) -> Report:
        r"""Check that `R \Delta(x) = \Delta^{op}(x) R` for each Chevalley generator x.

        The q of these entries is minus the q of :meth:`algebra`. For ice, that is only the choice
        of a square root of v.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: PerkSchultzRMatrix(2, 2).check_intertwining()
            R intertwines the coproduct and its opposite: holds in 12 cases
        """
        size = self._r + self._n
        require_memory(
            sizes.coproducts(size), f"the coproducts of {3 * size} generators", "Lower r or n"
        )
        algebra, q = self.algebra(), _FIELD.gen(2)
        R = self.matrix().apply_map(lambda entry: entry.subs({q: -q}), _FIELD)

        def case(name: str, i: int) -> Case:
            left, right = (algebra.coproduct(name, i, opposite) for opposite in (False, True))
            return {"generator": name, "i": i}, R * left, right * R

        cases = starmap(case, product("efk", algebra.index_set()))
        return compare_sides("R intertwines the coproduct and its opposite", cases)


def _sign(a: Spin, b: Spin) -> int:
    """Return the sign of exchanging two basis vectors: -1 if both are odd."""
    return -1 if isinstance(a, Color) and isinstance(b, Color) else 1
