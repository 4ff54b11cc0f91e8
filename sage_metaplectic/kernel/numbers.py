"""The weights of a transfer sweep, in the forms that the kernel can add and multiply."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple


class Numbers(NamedTuple):
    """The ``values`` of the weights, all of one of these kinds.

    - Integers, or residues for a ``modulus`` below 2^63. Sums come out as integers.
    - Each a ``float``, or each a ``complex``. A sum comes out as a list of its one or two parts,
      each a pair (m, e) that stands for m 2^e. The sweep raises ``OverflowError`` rather than
      lose a value that is too large or too small beside the others. ``rests`` may have what
      the weights lost in rounding. Then the sweep without keys works with twice the bits, and ends
      each list with one more pair: a generous estimate of the error before the sum was rounded.
    - With ``words``, pairs of integers (m, e), in which 64 divides e. Sums are rounded to so many
      words of 64 bits, of which the first may be nearly empty, and come out as doubles do.

    With a ``degree`` d above 1, each weight is a d x d matrix of such numbers, but not of doubles,
    and its entries follow each other by rows. The matrices must commute. A sum comes out as the
    list of the entries in its first row. That is the arithmetic of a field of degree d.
    """

    values: Sequence[Any]
    modulus: int = 0
    words: int = 0
    degree: int = 1
    rests: Sequence[complex] = ()

    def are_integers(self) -> bool:
        """Return whether the weights are single integers or residues."""
        return self.degree == 1 and isinstance(self.values[0], int)
