"""The weight lattice of a root datum, as a realization of its root system in Sage's sense."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from sage.combinat.free_module import CombinatorialFreeModule
from sage.combinat.root_system.root_lattice_realizations import RootLatticeRealizations
from sage.misc.cachefunc import cached_method
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.sets.family import Family
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..support.persistence import Saved, restores, saved_as
from . import coxeter, inputs
from .labels import label_solver
from .names import description
from .simple_system import SimpleSystem
from .weight import Weight, from_coordinates


@restores("WeightLattice")
class WeightLattice(CombinatorialFreeModule):
    r"""The lattice `\Lambda` of a root datum, with its roots and its Weyl group.

    For a cover of `G` it is the lattice of cocharacters, and its roots are those of the dual
    group. Positive roots, orbits, dominance and much more come from Sage's category.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: L = MetaplecticCover("Sp4", 2).weight_lattice(); L
        Weight lattice of SO5
        sage: sorted(L.positive_roots())
        [(0, 1), (1, -1), (1, 0), (1, 1)]
        sage: L((-1, 3)).to_dominant_chamber()
        (3, 1)
    """

    Element = Weight

    def __init__(self, datum: SimpleSystem) -> None:
        self._datum = datum
        self.root_system = datum.cartan_type().root_system()
        super().__init__(
            ZZ, tuple(range(datum.dimension())), prefix="e", category=RootLatticeRealizations(ZZ)
        )

    def __reduce__(self) -> Saved:
        return saved_as("WeightLattice", self._datum)

    def _repr_(self) -> str:
        return f"Weight lattice of {description(self._datum)}"

    def _latex_(self) -> str:
        return rf"\Lambda({self._datum._latex_()})"

    def _name_string(self, capitalize: bool = True, **options: Any) -> str:
        """Return the words by which Sage's Weyl groups refer to the lattice."""
        return "Weight lattice" if capitalize else "weight lattice"

    def _element_constructor_(self, x: Any) -> Weight:
        if isinstance(x, int | Integer) and x == 0:
            return self.zero()
        return from_coordinates(self, inputs.weight(self._datum, x, "a weight"))

    def sum_of_terms(self, terms: Any, distinct: bool = False) -> Weight:
        """Return the weight with these pairs of an index and a coefficient.

        Sage iterates over a weight to get its pairs, so a weight stands for these here.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: L = MetaplecticCover("GL3", 2).weight_lattice()
            sage: la = L.sum_of_terms([(0, 2), (2, -1)]); la, L.sum_of_terms(la)
            ((2, 0, -1), (2, 0, -1))
        """
        pairs = terms.monomial_coefficients().items() if isinstance(terms, Weight) else terms
        return super().sum_of_terms(pairs, distinct)

    def construction(self) -> None:
        """Return ``None``: no functor builds the lattice, so scalars stay integers.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 2).weight_lattice().construction() is None
            True
        """

    def root_datum(self) -> SimpleSystem:
        """Return the root datum.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL3", 2).weight_lattice().root_datum()
            Root datum of PGL3
        """
        return self._datum

    def simple_root(self, i: Any) -> Weight:
        """Return the simple root at the node ``i``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 2).weight_lattice().simple_root(2)
            (0, 1, -1)
        """
        return from_coordinates(self, self._datum._roots[inputs.node(self._datum, i) - 1])

    def weyl_group(self, prefix: str | None = "s") -> Parent:
        """Return the Weyl group; its elements print as matrices if ``prefix`` is ``None``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: L = MetaplecticCover("GL3", 2).weight_lattice()
            sage: w = L.weyl_group().from_reduced_word([1, 2]); w
            s1*s2
            sage: w.action(L((2, 1, 0)))
            (0, 2, 1)
        """
        from .weyl_group import WeylGroup  # its import starts GAP

        return WeylGroup(self, prefix)

    def from_labels(self, *labels: Any) -> Weight:
        """Return a weight whose pairings with the simple coroots are ``labels``.

        Where the group has a central torus, many weights do. Then the last coordinates are
        made non-negative and as small as possible: for `GL_r`, the last one is 0.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 2).weight_lattice().from_labels((2, 1))
            (3, 1, 0)
            sage: MetaplecticCover("SL3", 2).weight_lattice().from_labels(3, 0)
            (2, 1)
        """
        entries = inputs.as_sequence(labels[0], 1) if len(labels) == 1 else labels
        return self._with_labels(entries, "labels")

    def _with_labels(self, labels: Any, name: str) -> Weight:
        """Return the weight with these labels; an error calls them ``name``."""
        return from_coordinates(self, inputs.from_labels(self._datum, labels, name))

    @cached_method
    def rho(self) -> Weight:
        r"""Return the weight whose labels are all 1; for `GL_r` it is `(r - 1, \ldots, 1, 0)`.

        Some lattices, such as that of a cover of `SL_2`, have none.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 2).weight_lattice().rho()
            (2, 1, 0)
        """
        return self._with_labels([1] * len(self._datum.index_set()), "rho's labels")

    def fundamental_weight(self, i: Any) -> Weight:
        """Return the weight with the label 1 at the node ``i`` and 0 elsewhere, if there is one.

        Its central part is that of :meth:`from_labels`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 2).weight_lattice().fundamental_weight(2)
            (1, 1, 0)
        """
        i = inputs.node(self._datum, i)
        labels = [int(j == i) for j in self._datum._nodes]
        return self._with_labels(labels, "the fundamental labels")

    @property
    def fundamental_weights(self) -> Callable[[], Parent]:
        """The method that returns the family of the fundamental weights.

        It exists if the lattice has them all, since Sage's category asks by ``hasattr``: for
        `GL_r` and for the covers of adjoint groups, and not for those of `SL_r`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SO5", 2).weight_lattice().fundamental_weights()
            Finite family {1: (1, 0), 2: (1, 1)}
        """
        if label_solver(self._datum)[0].denominator() != 1:
            raise AttributeError("fundamental_weights")
        return partial(Family, self._datum._nodes, self.fundamental_weight)

    def from_whittaker_data(self, la: Any, w_prime: Any = None) -> Weight:
        r"""Return the weight `\mu` with `w' \mu = \lambda + \rho`.

        This inverts :meth:`Weight.to_whittaker_data`, so `\lambda` must be `w'`-almost dominant.

        INPUT:

        - ``la`` -- a weight
        - ``w_prime`` -- an element of the Weyl group, a word, ``"w0"``, or in type A a
          permutation; by default the identity

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: L = MetaplecticCover("GL3", 2).weight_lattice()
            sage: L.from_whittaker_data((2, 1, 2), [2, 1])
            (2, 4, 2)
        """
        D = self._datum
        la, word = inputs.weight(D, la), inputs.weyl_word(D, w_prime, "w_prime")
        if not coxeter.is_almost_dominant(D, la, word):
            raise ValueError(
                f"la = {la} must be almost dominant for w_prime = {list(word)}: its labels must "
                "be at least 0, or at least -1 at the left descents of w_prime"
            )
        return (from_coordinates(self, la) + self.rho()).weyl_action(word, inverse=True)


@restores("Weight")
def _restore_weight(datum: SimpleSystem, coordinates: coxeter.Vector) -> Weight:
    """Rebuild a saved weight."""
    return WeightLattice(datum)(coordinates)


@restores("WeylGroup")
def _restore_weyl_group(datum: SimpleSystem, prefix: str | None) -> Parent:
    """Rebuild a saved Weyl group."""
    return WeightLattice(datum).weyl_group(prefix)


@restores("WeylGroupElement")
def _restore_weyl_element(group: Parent, word: coxeter.Word) -> Element:
    """Rebuild a saved element of a Weyl group."""
    return group.from_reduced_word(word)
