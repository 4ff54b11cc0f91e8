"""The data of a metaplectic cover: a root datum, a degree and a bilinear form."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.combinat.root_system.cartan_type import CartanType_abstract
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.misc.cachefunc import cached_method
from sage.modules.free_module import FreeModule_submodule_pid
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement, Vector
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from ..kernel import Congruences, Reflection
from ..rings import GaussLaurentRing, GaussSumRing
from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from . import coxeter, forms, groups, inputs
from .descriptions import describe_cover
from .functionals import WhittakerFunctionals
from .hermite import integral_solutions
from .root_datum import RootDatum
from .root_table import Root, positive_roots
from .weight import Weight
from .weight_lattice import WeightLattice


class MetaplecticLattice(FreeModule_submodule_pid):
    r"""The lattice `\Lambda^{(n)}` of the `\mu` with `B(y, \mu) \equiv 0 \bmod n` for all `y`.

    It is a Sage submodule of `\ZZ^d`, and ``in`` accepts a weight in any of its forms.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: M = MetaplecticCover("SL3", 3).metaplectic_lattice()
        sage: M.basis_matrix()
        [1 2]
        [0 3]
        sage: (2, 1) in M, (1, 1) in M
        (True, False)
    """

    def __init__(self, datum: RootDatum, n: int, gram: forms.Gram) -> None:
        self._datum, self._n, self._gram = datum, n, gram
        basis = integral_solutions(matrix(ZZ, gram) / n)
        super().__init__(ZZ ** len(gram), basis.rows(), already_echelonized=True)

    def __reduce__(self) -> Saved:
        return saved_as("MetaplecticLattice", self._datum, self._n, self._gram)

    def _element_constructor_(self, x: Any, *args: Any, **options: Any) -> Vector:
        if isinstance(x, Weight):
            x = inputs.weight(self._datum, x, "a weight")
        return super()._element_constructor_(x, *args, **options)

    def __contains__(self, x: Any) -> bool:
        try:
            mu = inputs.weight(self._datum, x)
        except (TypeError, ValueError):
            return super().__contains__(x)
        return not any(coxeter.dot(row, mu) % self._n for row in self._gram)


class CoverDatum(UniqueRepresentation, SageObject):
    """The lattices and the groups that belong to an `n`-fold cover of a split reductive group.

    ``MetaplecticCover`` takes the same arguments, and adds the Whittaker functions.

    EXAMPLES::

        sage: from sage_metaplectic.roots.cover_datum import CoverDatum
        sage: CoverDatum(["A", 2], 3, form=-1, isogeny="adjoint")
        3-fold metaplectic cover of PGL3 with -1 times the default form
    """

    @staticmethod
    def __classcall__(
        cls: type[CoverDatum], group: Any, n: Any, form: Any = None, isogeny: Any = None
    ) -> CoverDatum:
        datum, degree = groups.root_datum(group, isogeny), arguments.degree(n)
        gram = forms.gram_matrix(datum, form)
        return UniqueRepresentation.__classcall__(cls, datum, degree, gram)

    def __init__(self, datum: RootDatum, n: int, gram: forms.Gram) -> None:
        self._datum, self._n, self._gram = datum, n, gram

    def _arguments(self) -> tuple[RootDatum, int, forms.Gram]:
        """Return the arguments that rebuild the cover; they pickle as plain data."""
        return self._datum, self._n, self._gram

    def _repr_(self) -> str:
        return describe_cover(*self._arguments())

    def _latex_(self) -> str:
        return rf"\widetilde{{{self._datum.dual()._latex_()}}}^{{({self._n})}}"

    def degree(self) -> Integer:
        """Return the degree `n` of the cover.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 4).degree()
            4
        """
        return ZZ(self._n)

    def root_datum(self) -> RootDatum:
        """Return the paper's root datum, which is that of the Langlands dual of `G`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp6", 2).root_datum()
            Root datum of SO7
        """
        return self._datum

    def cartan_type(self) -> CartanType_abstract:
        """Return the Cartan type of `G`. The roots in the weight lattice have the dual type.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("Sp6", 2)
            sage: G.cartan_type(), G.weight_lattice().cartan_type()
            (['C', 3], ['B', 3])
        """
        return self._datum.dual().cartan_type()

    def weight_lattice(self) -> WeightLattice:
        r"""Return the lattice `\Lambda` of cocharacters of `G`, the weights of the dual group.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 2).weight_lattice().simple_roots()
            Finite family {1: (1, -1, 0), 2: (0, 1, -1)}
        """
        return self._datum.weight_lattice()

    def weyl_group(self) -> Parent:
        """Return the Weyl group, as a Sage group of matrices that act on the weight lattice.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("G2", 2).weyl_group().long_element()
            s1*s2*s1*s2*s1*s2
        """
        return self._datum.weyl_group()

    def gauss_sum_ring(self) -> Parent:
        """Return ``GaussSumRing(n)``, the ring of the coefficients of all values.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 3).gauss_sum_ring().gens()
            (v, g1, g2)
        """
        return GaussSumRing(self._n)

    @cached_method
    def laurent_ring(self) -> Parent:
        """Return the ring of the Whittaker values, with one variable for each coordinate.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 2).laurent_ring()
            Laurent polynomials in z1, z2, z3 over Gauss sum ring of degree 2
        """
        return GaussLaurentRing(self._n, self._datum.dimension())

    def bilinear_form(self) -> Matrix:
        """Return the Gram matrix of the form `B`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL3", 2).bilinear_form()
            [ 2 -1]
            [-1  2]
        """
        return matrix(ZZ, self._gram, immutable=True)

    def quadratic_form(self, la: Any) -> RingElement:
        r"""Return `Q(\lambda) = B(\lambda, \lambda) / 2`, an integer on the root lattice.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("GL3", 2)
            sage: G.quadratic_form((1, -1, 0)), G.quadratic_form((1, 0, 0))
            (1, 1/2)
        """
        la = inputs.weight(self._datum, la)
        square = ZZ(forms.value(self._gram, la, la))
        return square / 2 if square % 2 else square // 2

    def root_degree(self, alpha: Any) -> Integer:
        r"""Return `n_\alpha = n / \gcd(n, Q(\alpha))`, for a root or for a simple root's node.

        INPUT:

        - ``alpha`` -- a node, or one of ``weight_lattice().roots()``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: G = MetaplecticCover("Sp4", 6)
            sage: G.root_degree(1), G.root_degree(2), G.root_degree((1, 1))
            (3, 6, 3)
        """
        if not inputs.is_sequence(alpha):
            return ZZ(reflections(self)[inputs.node(self._datum, alpha, "alpha")].period)
        root = inputs.weight(self._datum, alpha, "alpha")
        if not coxeter.is_root(self._datum, root):
            raise ValueError(
                f"alpha must be a node or one of weight_lattice().roots(), not {root}. "
                "These are the roots of the dual group."
            )
        return self.degree() // self.degree().gcd(self.quadratic_form(root))

    @cached_method
    def metaplectic_lattice(self) -> MetaplecticLattice:
        r"""Return `\Lambda^{(n)}`: the `\mu` with `B(y, \mu) \equiv 0 \bmod n` for all `y`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 6).metaplectic_lattice()
            Free module of degree 2 and rank 2 over Integer Ring
            Echelon basis matrix:
            [3 0]
            [0 3]
        """
        return MetaplecticLattice(*self._arguments())

    @cached_method
    def whittaker_functionals(self) -> WhittakerFunctionals:
        r"""Return the finite set `\Lambda / \Lambda^{(n)}`, without listing it.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 4).whittaker_functionals().cardinality()
            64
        """
        return WhittakerFunctionals(*self._arguments())

    @cached_method
    def dual_group(self) -> RootDatum:
        r"""Return the root datum of the metaplectic L-group.

        Its lattice is `\Lambda^{(n)}`, in the basis of :meth:`metaplectic_lattice`. Its roots
        are the `n_\alpha \alpha`, and its coroots the `\alpha^\vee / n_\alpha`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: [MetaplecticCover("Sp4", n).dual_group().name() for n in (1, 2, 3, 4)]
            ['SO5', 'Sp4', 'SO5', 'Sp4']
            sage: H = MetaplecticCover("SL3", 3).dual_group(); H
            Root datum of SL3
            sage: H.cartan_type(), H.center().order()
            (['A', 2], 3)
        """
        D, basis = self._datum, self.metaplectic_lattice().basis_matrix()
        degrees = diagonal_matrix(ZZ, [x.period for x in reflections(self).values()], sparse=False)
        roots = degrees * D.root_matrix() * ~basis
        return RootDatum(roots, ~degrees * D.coroot_matrix() * basis.T, D.dimension())


@lru_cache(maxsize=256)
def reflections(cover: CoverDatum) -> dict[int, Reflection]:
    """Return the simple root of each node, with its coroot and the value of Q."""
    datum, n, gram = cover._arguments()
    coroots = datum.simple_coroots()
    return {
        i: Reflection(root, coroots[i], forms.value(gram, root, root) // 2, n)
        for i, root in datum.simple_roots().items()
    }


def root_table(cover: CoverDatum) -> tuple[Root, ...]:
    """Return the positive roots of a cover, the simple ones first and in order."""
    return positive_roots(reflections(cover).values())


def congruences(cover: CoverDatum) -> Congruences:
    """Return the metaplectic lattice, as the weights on which some congruences hold."""
    return cover.whittaker_functionals()._congruences


@restores("MetaplecticLattice")
def _restore_lattice(*cover: Any) -> MetaplecticLattice:
    """Rebuild a saved metaplectic lattice."""
    return CoverDatum(*cover).metaplectic_lattice()


@restores("WhittakerFunctionals")
def _restore_functionals(*cover: Any) -> WhittakerFunctionals:
    """Rebuild a saved set of functionals."""
    return CoverDatum(*cover).whittaker_functionals()
