"""The operators of the Macdonald polynomials, as the step of the Whittaker functions.

Read x^mu as z^(-mu - rho), and g(a) as g(-a). Then T_i is -v over the Demazure-Whittaker operator.
So a polynomial is held as the kernel's terms in two more variables: its weights are (mu, k, 1), for
q^k x^mu, and the last entry supplies rho. The affine node is then a root like any other.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, reduce

from sage.structure.element import RingElement

from ..kernel import Exponents, Plain, Reflection, Space, Terms, plain
from ..rings import evaluation
from ..roots import coxeter
from ..roots.affine_roots import AffineRoots
from ..roots.coxeter import dot
from ..roots.root_table import Root

#: Nodes in the order in which they act, each with whether it is v / T_i and not T_i.
Letters = Sequence[tuple[int, bool]]

Coefficients = dict[Exponents, RingElement]


class Representation:
    """The operators on polynomials with integer coefficients in x, q, v and the Gauss sums.

    A *unit* is plus or minus a monomial in the last three, as terms with the weight (0, k, 0).
    """

    def __init__(self, roots: AffineRoots) -> None:
        self.roots, self.origin = roots, (0,) * roots.datum.dimension()
        self.space = Space(roots.n, len(self.origin) + 2)
        self._reflections = {
            i: Reflection(
                (*(-x for x in root), 0), (*(-x for x in coroot), -1), -norm % roots.n, roots.n
            )
            for i, (root, coroot, norm, *_) in roots.simple.items()
        }

    def unit(self, q: int = 0, v: int = 0, sign: int = 1, x: Exponents = ()) -> Plain:
        """Return ``sign`` times powers of q, v and x."""
        return self.space.monomial((*(x or self.origin), q, 0), v, sign)

    def product(self, *factors: Plain) -> Plain:
        """Return a product of small polynomials."""
        return reduce(lambda f, h: self.space.unpack(self.space.multiply(f, h)), factors)

    def sigma(self, powers: Iterable[tuple[Root, Exponents, int]]) -> Plain:
        """Return the product of the sigma_alpha(mu)^k, over triples ``(alpha, mu, k)``.

        For a simple root, sigma is the coefficient of x^(s mu) in T x^mu.
        """
        exponents: Counter[int] = Counter()
        for alpha, mu, k in powers:
            if (s := alpha.pairing(mu)) <= 0 or s % alpha.period:
                exponents[-alpha.norm * s % self.space.n] += k
        result = self.unit(sign=-1 if exponents.total() % 2 else 1)
        for a, k in exponents.items():
            if k:
                sign, gauss, power = plain.gauss_sum(self.space, a, k)
                result = self.product(result, {((*self.origin, 0, 0), gauss, power): sign})
        return result

    def eigenvalue(self, b: Exponents, mu: Exponents) -> Plain:
        """Return the eigenvalue of Y^b on E[mu], which is its coefficient of x^mu on x^mu."""
        powers = ((alpha, mu, k) for alpha, k in self.roots.crossings(b))
        return self.product(self.unit(q=-dot(b, mu)), self.sigma(powers))

    def step(self, f: Terms, i: int, inverse: bool = False) -> Terms:
        """Return -T_i f, or with ``inverse`` the polynomial -v T_i^-1 f."""
        return self.space.step(f, self._reflections[i], not inverse)

    def combination(self, pairs: Iterable[tuple[Terms, Plain]]) -> Terms:
        """Return the sum of f * a over the pairs."""
        return self.space.combination(pairs)

    def image(self, f: Terms, letters: Letters, factor: Plain) -> tuple[Terms, Plain]:
        """Return ``factor`` times the image of f under some operators, as a pair to be summed."""
        for i, inverse in letters:
            f = self.step(f, i, inverse)
        return f, self.product(factor, self.unit(sign=(-1) ** len(letters)))

    def symmetrized(self, f: Terms, la: Exponents) -> Terms:
        """Return the sum of the T_w f, over the shortest w for each weight in the orbit of la."""
        datum = self.roots.datum
        nodes = [i for i in datum.nodes if not coxeter.pairing(datum, i, la)]
        for new in sorted(set(datum.nodes) - set(nodes)):
            tree = coxeter.coset_tree(datum, [*nodes, new], nodes)
            f = self.combination(self._along_tree(f, tree))
            nodes.append(new)
        return f

    def _along_tree(self, f: Terms, tree: list[tuple[int, int]]) -> Iterator[tuple[Terms, Plain]]:
        """Yield f and its images under the words of a tree, and drop each after its children."""
        images, last = {0: (f, self.unit())}, 0
        yield images[0]
        for child, (parent, i) in enumerate(tree, 1):
            for finished in range(last, parent):
                del images[finished]
            (source, sign), last = images[parent], parent
            images[child] = self.image(source, [(i, False)], sign)
            yield images[child]


class ValuedRepresentation(Representation):
    """The same for values of q, v and g in a field, which are put in after each step."""

    def __init__(
        self, roots: AffineRoots, q: RingElement, v: RingElement, g: Callable[[int], RingElement]
    ) -> None:
        super().__init__(roots)
        self.field = v.parent()

        @cache
        def value(k: int, gauss: plain.Gauss, power: int) -> RingElement:
            _, gauss, power = plain.positive_powers(self.space, gauss, power)
            factors = [("q", q, k), ("v", v, power), *((f"g{a}", g(a), e) for a, e in gauss)]
            return self.field.prod(evaluation.power(x, e, name) for name, x, e in factors if e)

        self._value = value

    def _settled(self, f: Plain) -> Plain:
        """Move the powers of q, v and g into the coefficients."""
        value = self._value
        return plain.collect(
            (((*weight[:-2], 0, weight[-1]), (), 0), c * value(weight[-2], gauss, power))
            for (weight, gauss, power), c in f.items()
        )

    def scalar(self, unit: Plain) -> RingElement:
        """Return the value of a unit."""
        (((weight, gauss, power), sign),) = unit.items()
        return sign * self._value(weight[-2], gauss, power)

    def step(self, f: Terms, i: int, inverse: bool = False) -> Terms:
        """Take the step in plain Python, since the compiled one has integer coefficients."""
        return self._settled(plain.step(self.space.unpack(f), self._reflections[i], not inverse))

    def combination(self, pairs: Iterable[tuple[Terms, Plain]]) -> Terms:
        """Return the sum of f * a over the pairs."""
        settled = ((self.space.unpack(f), self._settled(a)) for f, a in pairs)
        return plain.linear_combination(self.space, settled)

    def terms(self, f: Mapping[Exponents, RingElement]) -> Plain:
        """Return the terms of a polynomial with these coefficients."""
        return {((*mu, 0, 1), (), 0): c for mu, c in f.items()}

    def coefficients(self, f: Terms) -> Coefficients:
        """Invert :meth:`terms`."""
        return {weight[:-2]: c for (weight, _, _), c in self.space.unpack(f).items()}

    def apply(
        self, f: Coefficients, letters: Letters, rotation: Sequence[Exponents] = ()
    ) -> Coefficients:
        """Apply some T_i or their inverses, and then an element of length 0 if there is one."""
        factor = self.unit(v=-sum(inverse for _, inverse in letters))
        f = self.coefficients(self.combination([self.image(self.terms(f), letters, factor)]))
        if not rotation:
            return f
        images = (([dot(row, mu) for row in rotation], c) for mu, c in f.items())
        return {tuple(mu): c * self._value(k, (), 0) for (*mu, k), c in images}
