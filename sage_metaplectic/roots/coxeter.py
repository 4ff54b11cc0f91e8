r"""The Weyl group of a root datum ``D``, on plain integers.

A weight is a tuple of coordinates, and a word `(i, j, \ldots)` stands for `s_i s_j \cdots`.
Nothing here checks its input, lists the group, or calls GAP or PARI, so it is fast and may run
in any thread. Sage's Weyl groups are groups of matrices in GAP: they take 50 ms to reduce a word
for the longest element of `E_8`, against 0.1 ms here. An element `w` is tracked by the labels of
`w \rho`, its pairings with the simple coroots: the negative ones mark the left descents.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import prod
from operator import mul

from ..kernel import sizes
from ..support.arguments import choice
from ..support.limits import require_memory
from .cartan import components, connected_pieces
from .simple_system import SimpleSystem
from .simple_system import Vector as Vector

Word = tuple[int, ...]


def dot(x: Sequence[int], y: Sequence[int]) -> int:
    """Return the dot product."""
    return sum(map(mul, x, y))


def unit_vectors(d: int) -> tuple[Vector, ...]:
    """Return the standard basis in dimension d."""
    return tuple((0,) * k + (1,) + (0,) * (d - k - 1) for k in range(d))


def pairing(D: SimpleSystem, i: int, weight: Sequence[int]) -> int:
    """Return the pairing of ``weight`` with the i-th simple coroot."""
    total = 0
    for k, entry in D._sparse_coroots[i]:
        total += entry * weight[k]
    return total


def labels(D: SimpleSystem, weight: Sequence[int]) -> Vector:
    """Return the pairings of ``weight`` with all the simple coroots."""
    return tuple(pairing(D, i, weight) for i in D._nodes)


def reflect(D: SimpleSystem, i: int, weight: Sequence[int]) -> Vector:
    """Return the image of ``weight`` under the i-th simple reflection."""
    return act(D, (i,), weight)


def act(D: SimpleSystem, word: Sequence[int], weight: Sequence[int]) -> Vector:
    """Return the image of ``weight`` under ``word``, whose last letter acts first.

    EXAMPLES::

        sage: from sage_metaplectic.roots.coxeter import act
        sage: from sage_metaplectic.roots.groups import root_datum
        sage: act(root_datum("GL3"), (1, 2), (7, 8, 9))
        (9, 7, 8)
    """
    image = list(weight)
    for i in reversed(word):
        multiple = pairing(D, i, image)
        for k, entry in D._sparse_roots[i]:
            image[k] -= multiple * entry
    return tuple(image)


def _reflect_labels(D: SimpleSystem, i: int, point: list[int]) -> None:
    """Reflect in place the weight whose label at node j is ``point[j]``; entry 0 is unused."""
    label = point[i]
    point[i] = -label
    for j, entry in D._neighbors[i]:
        point[j] -= label * entry


def _image_of_rho(D: SimpleSystem, letters: Iterable[int]) -> list[int]:
    """Return the labels of rho after the reflections in ``letters``, the first one first."""
    point = [1] * (len(D._nodes) + 1)
    for i in letters:
        _reflect_labels(D, i, point)
    return point


def _climb(D: SimpleSystem, point: list[int], nodes: Iterable[int] | None = None) -> Word:
    """Reflect ``point`` at its first negative label among ``nodes``, until there is none."""
    allowed = None if nodes is None else set(nodes)
    word = []
    i = 1
    while i < len(point):
        if point[i] < 0 and (allowed is None or i in allowed):
            word.append(i)
            _reflect_labels(D, i, point)
            if D._neighbors[i]:  # only their labels have fallen
                i = min(i, D._neighbors[i][0][0])
        else:
            i += 1
    return tuple(word)


def reduced(D: SimpleSystem, word: Sequence[int]) -> Word:
    """Return the lexicographically least reduced word with the same product as ``word``.

    EXAMPLES::

        sage: from sage_metaplectic.roots.coxeter import reduced
        sage: from sage_metaplectic.roots.groups import root_datum
        sage: reduced(root_datum("GL3"), (2, 1, 2, 2, 2))
        (1, 2, 1)
    """
    return _climb(D, _image_of_rho(D, reversed(word)))


def descents(D: SimpleSystem, word: Sequence[int], side: str = "right") -> Word:
    """Return the nodes whose reflection, multiplied on this ``side``, shortens ``word``."""
    on_right = choice(side, "side", ("left", "right")) == "right"
    point = _image_of_rho(D, word if on_right else reversed(word))
    return tuple(i for i in D._nodes if point[i] < 0)


def dominant(D: SimpleSystem, weight: Sequence[int], J: Word | None = None) -> tuple[Vector, Word]:
    """Return the highest weight in the orbit of `W_J`, and the shortest word from there back."""
    word = _climb(D, [0, *labels(D, weight)], J)
    return act(D, word[::-1], weight), word


def is_root(D: SimpleSystem, weight: Sequence[int]) -> bool:
    """Tell whether ``weight`` is in the orbit of a simple root."""
    highest, _ = dominant(D, weight)
    return any(dominant(D, root)[0] == highest for root in D._roots)


def _subset(D: SimpleSystem, J: Iterable[int] | None) -> Word:
    """Return a set of nodes as a key for caches; ``None`` stands for all of them."""
    return D._nodes if J is None else tuple(sorted(set(J)))


def long_word(D: SimpleSystem, J: Iterable[int] | None = None) -> Word:
    """Return the canonical reduced word of the longest element of `W_J`."""
    return _climb(D, [-1] * (len(D._nodes) + 1), J)


def order(D: SimpleSystem, J: Iterable[int] | None = None) -> int:
    """Return the order of `W_J`."""
    return _order(D, _subset(D, J))


@lru_cache(maxsize=1024)
def _order(D: SimpleSystem, J: Word) -> int:
    """Multiply the orders of the irreducible factors."""
    return prod(piece.weyl_order() for piece in components(D._bonds, J))


def order_from_heights(heights: Sequence[int]) -> int:
    """Return the order of a Weyl group whose positive roots have these heights (Macdonald)."""
    return prod(height + 1 for height in heights) // prod(heights)


def coset_tree(D: SimpleSystem, K: Iterable[int] | None, J: Iterable[int]) -> list[tuple[int, int]]:
    """Return the shortest representatives of `W_K / W_J` as a tree, by increasing length.

    Representative 0 is the identity and is left out. The pair ``(parent, letter)`` at index
    ``k - 1`` says that representative ``k`` is ``letter`` followed by representative ``parent``.

    EXAMPLES::

        sage: from sage_metaplectic.roots.coxeter import coset_tree
        sage: from sage_metaplectic.roots.groups import root_datum
        sage: coset_tree(root_datum("GL4"), (1, 2, 3), (1, 2))
        [(0, 3), (1, 2), (2, 1)]
    """
    return list(_coset_tree(D, _subset(D, K), _subset(D, J)))


@lru_cache(maxsize=256)
def _coset_tree(D: SimpleSystem, K: Word, J: Word) -> tuple[tuple[int, int], ...]:
    """Walk down the orbit of a weight whose stabilizer is `W_J`."""
    size = _order(D, K) // _order(D, J)
    require_memory(size * sizes.coset(len(D._nodes)), "A list of cosets in the Weyl group")
    points = [(0, *(int(i not in J) for i in D._nodes))]
    seen = set(points)
    tree = []
    for parent, point in enumerate(points):
        for i in K:
            if point[i] > 0:
                image = list(point)
                _reflect_labels(D, i, image)
                if (lower := tuple(image)) not in seen:
                    seen.add(lower)
                    points.append(lower)
                    tree.append((parent, i))
    return tuple(tree)


def is_almost_dominant(D: SimpleSystem, weight: Sequence[int], word: Sequence[int]) -> bool:
    """Tell whether each label is at least 0, or at least -1 at a left descent of ``word``."""
    point = _image_of_rho(D, reversed(word))
    return all(pairing(D, i, weight) >= (-1 if point[i] < 0 else 0) for i in D._nodes)


def one_line(r: int, word: Sequence[int]) -> Vector:
    """Return the values at 1, ..., r of the permutation with this word.

    EXAMPLES::

        sage: from sage_metaplectic.roots.coxeter import one_line
        sage: one_line(3, (1, 2))
        (2, 3, 1)
    """
    values = list(range(1, r + 1))
    for i in word:
        values[i - 1], values[i] = values[i], values[i - 1]
    return tuple(values)


def from_one_line(values: Sequence[int]) -> Word:
    """Return the canonical reduced word of the permutation with these values."""
    return _sorting_word(sorted(range(len(values)), key=values.__getitem__))


def _sorting_word(entries: list[int]) -> Word:
    """Sort ``entries`` by insertion, and return the places of the exchanges."""
    word = []
    for last in range(1, len(entries)):
        i = last
        while i and entries[i - 1] > entries[i]:
            entries[i - 1], entries[i] = entries[i], entries[i - 1]
            word.append(i)
            i -= 1
    return tuple(word)


def split_weight(mu: Sequence[int]) -> tuple[Vector, Word]:
    r"""Return the pair `(\lambda, w')` for `GL_r` with `w' \mu = \lambda + \rho`.

    It is the only one in which `\lambda` is `w'`-almost dominant.

    EXAMPLES::

        sage: from sage_metaplectic.roots.coxeter import split_weight
        sage: split_weight((2, 4, 2))
        ((2, 1, 2), (2, 1))
    """
    r = len(mu)
    places = sorted(range(r), key=lambda k: (mu[k], k), reverse=True)
    la = tuple(mu[k] - (r - j) for j, k in enumerate(places, 1))
    return la, _sorting_word(places)


def neighbors(D: SimpleSystem, i: int) -> set[int]:
    """Return the nodes that are joined to node i in the Dynkin diagram."""
    return {j for j, _ in D._neighbors[i]}


def peel(D: SimpleSystem, word: Sequence[int], subsets: Iterable[Iterable[int]]) -> list[Word]:
    """For each J in turn, take the longest factor in `W_J` off the right end of ``word``.

    Each factor is returned as its letters from right to left.
    """
    point = _image_of_rho(D, word)
    return [_climb(D, point, J) for J in subsets]


def falls(D: SimpleSystem, letters: Iterable[int], word: Sequence[int]) -> list[bool]:
    """Multiply ``word`` on the left by each letter in turn, and tell which ones shorten it."""
    point, shorter = _image_of_rho(D, reversed(word)), []
    for i in letters:
        shorter.append(point[i] < 0)
        _reflect_labels(D, i, point)
    return shorter


def connected_subsets(D: SimpleSystem, J: Iterable[int]) -> list[Word]:
    """Return the connected pieces of a set of nodes."""
    return list(map(tuple, connected_pieces(D._bonds, J)))
