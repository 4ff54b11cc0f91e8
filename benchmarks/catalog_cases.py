"""Entries of the catalog, against the programs that are made for their polynomials."""

from __future__ import annotations

from collections.abc import Sequence

from measure import compare, timed
from sage.all import KnutsonTaoPuzzleSolver, Partition
from sage.libs.lrcalc.lrcalc import mult

import sage_metaplectic as sm


def partition(word: Sequence[str]) -> Partition:
    """Return the partition that has, for each 0 of a word, the number of 1s before it."""
    parts = (word[:k].count("1") for k, letter in enumerate(word) if letter == "0")
    return Partition(sorted(parts, reverse=True))


def square_of_a_staircase(name: str) -> bool:
    """Square the class of (6, 5, 4, 3, 2, 1) in Gr(9, 18)."""
    word, model = "00" + "01" * 7 + "11", sm.vertex_models.Puzzles()
    ours = timed(lambda: model.standard_system(word, word).partition_functions())
    theirs = timed(lambda: mult(partition(word), partition(word), 9))
    found = {partition(nu): c for nu, c in ours.result.items()}
    agree = found == {nu: c for nu, c in theirs.result.items() if nu[0] <= 9}
    return compare(name, ours, theirs, agree, 1, "lrcalc")


def equivariant_square(name: str) -> bool:
    """Square the equivariant class of (3, 2, 1) in Gr(4, 8)."""
    word, model = "01" * 4, sm.vertex_models.Puzzles(equivariant=True)
    ours = timed(lambda: model.standard_system(word, word).partition_functions())
    theirs = timed(lambda: KnutsonTaoPuzzleSolver("HT").structure_constants(word, word))
    return compare(name, ours, theirs, ours.result == theirs.result, 2)


CASES = {
    "puzzles: a square in Gr(9, 18)": square_of_a_staircase,
    "puzzles: an equivariant square in Gr(4, 8)": equivariant_square,
}
