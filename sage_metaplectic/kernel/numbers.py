"""The weights of a transfer sweep, in the forms that the kernel can add and multiply."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple


class Numbers(NamedTuple):
    """The ``values`` of the weights, all of one of these kinds.

    - Integers, or residues for a ``modulus`` below 2^63. Sums come out as integers.
    - Doubles. A sum comes out as a list with a pair (m, e) that stands for m 2^e. The sweep
      raises ``OverflowError`` rather than lose a value that is too large or too small beside the
      others. ``rests`` may have what the weights lost in rounding. Then the sweep without keys
      works with twice the bits, and ends each list with one more pair: a generous estimate of the
      error before the sum was rounded.
    - With ``words``, pairs of integers (m, e), in which 64 divides e. Sums are rounded to so many
      words of 64 bits, of which the first may be nearly empty, and come out as doubles do.

    With a ``degree`` d above 1, each weight is a d x d matrix of such numbers, whose entries
    follow each other by rows. The matrices must commute. A sum comes out as the list of the entries
    in its first row. That is the arithmetic of a field of degree d.
    """

    values: Sequence[Any]
    modulus: int = 0
    words: int = 0
    degree: int = 1
    rests: Sequence[float] = ()

    def are_integers(self) -> bool:
        """Return whether the weights are single integers or residues."""
        return self.degree == 1 and isinstance(self.values[0], int)


def complex_matrices(numbers: Iterable[Sequence[Any]]) -> list[Any]:
    """Return the entries of the 2 x 2 matrices for complex numbers, given by their two parts."""
    return [entry for x, y in numbers for entry in (x, y, -y, x)]
