"""Exchange relations: what the train argument proves about partition functions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from sage.misc.latex import latex
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ...rings.conversion import rename
from ...support.arguments import integer
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from ...support.report import Report, compare_sides, join_reports
from ..spins import Spin, Spins
from ..yang_baxter.crossings import typeset_spin
from ..yang_baxter.equation import require_exact
from . import sums
from .domains import Domain
from .tracks import Track, all_spins, edges
from .train import Terms, Train

_STATEMENT = "Train argument"


class Grid(Protocol):
    """A system on a grid."""

    def _lattice(self) -> Domain: ...


def pairs_of_lines(i: Any, count: int, lines: str = "rows") -> Sequence[int]:
    """Return the first of the two lines that a user chose, from 1; or else each but the last."""
    if i is not None and count < 2:
        raise ValueError(f"the train argument needs a system with at least two {lines}")
    return range(1, count) if i is None else [integer(i, "i", minimum=1, maximum=count - 1)]


@restores("ExchangeRelation")
@restores("ColumnExchangeRelation")
class ExchangeRelation(SavedWhole, SageObject):
    """A linear relation among the partition functions of a grid with different sides.

    ``Z[left; right]`` is the partition function of the system with these spins on its left and
    right, where ``*`` is a free edge. If the lines end at other :meth:`sides`, these are named.
    In ``Z_si`` the lines i and i + 1 have changed places, along with their parameters; for rows
    of one model, that swaps `z_i` and `z_{i+1}`. So have the lines that they are joined to. Rows
    of two different caps take the other rows of these along.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: TokuyamaIce(2).system((2, 0)).exchange_relation(1)
        (-v*z1 + z2)*Z[w0, w0; c1, c1] = (z1 - v*z2)*Z_s1[w0, w0; c1, c1]
    """

    def __init__(
        self, system: Grid, i: int, ring: Parent, before: Any, after: Any, columns: bool = False
    ) -> None:
        self._system, self._i, self._ring, self._columns = system, i, ring, columns
        self._terms: tuple[Terms, Terms] = dict(before), dict(after)
        self._track = Track(system._lattice(), i, columns)

    def sides(self) -> tuple[str, ...]:
        """Return the names of the sides whose spins the terms have.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((2, 0)).exchange_relation(1).sides()
            ('left', 'right')
        """
        return self._track.sides

    def before(self) -> Terms:
        """Return the coefficient of each ``Z``, by the spins on its :meth:`sides`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).system((1, 0), (1, 0)).exchange_relation(1).before()
            {((w0, w1), (c1, c1)): g1*z1^2 - g1*z2^2, ((w1, w0), (c1, c1)): (1 - v)*z1*z2}
        """
        return dict(self._terms[0])

    def after(self) -> Terms:
        """Return the coefficient of each ``Z_si``, in which the lines are exchanged.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).system((1, 0), (1, 0)).exchange_relation(1).after()
            {((w1, w0), (c1, c1)): z1^2 - v*z2^2}
        """
        return dict(self._terms[1])

    def check(self) -> Report:
        """Check the relation, by computing each of its partition functions.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).system((1, 0), (1, 0)).exchange_relation(1).check()
            Train argument: holds in 1 case
        """
        domain = self._system._lattice()
        case = {"i": self._i} | {name: edges(domain, name) for name in self.sides()}
        left, right = map(self._total, (domain, self._track.exchanged()), self._terms)
        if left != right:  # Rounding is no failure.
            require_exact(self._ring)
        return compare_sides(_STATEMENT, [(case, left, right)])

    def _total(self, domain: Domain, terms: Terms) -> RingElement:
        """Return one side of the relation."""
        total = self._ring.zero()
        for key, coefficient in terms.items():
            sides = dict(zip(self.sides(), key, strict=True))
            Z = sums.partition_function(domain.with_sides(**sides))
            total += coefficient * rename(Z, self._ring, {})
        return total

    def _brackets(self, key: Sequence[Spins], text: Callable[[Spin], str], escape: str) -> str:
        """Return the spins on the sides, given how a spin and a brace are written."""
        domain, names = self._system._lattice(), self.sides()

        def side(name: str, spins: Spins) -> str:
            known = set().union(*all_spins(domain, name))
            label = "" if names == ("left", "right") else f"{text(name)}: "
            return label + ", ".join(text(x) if x in known else choice(x) for x in spins)

        def choice(spins: Iterable[Spin] | None) -> str:
            if spins is None:
                return "*"
            return f"{escape}{{{', '.join(sorted(map(text, spins)))}{escape}}}"

        return f"[{'; '.join(map(side, names, key))}]"

    def _repr_(self) -> str:
        left, right = (
            [f"({c})*{name}{self._brackets(sides, str, '')}" for sides, c in terms.items()] or ["0"]
            for name, terms in zip(("Z", f"Z_s{self._i}"), self._terms, strict=True)
        )
        if len(text := f"{' + '.join(left)} = {' + '.join(right)}") <= 88:
            return text
        return "  " + "\n= ".join("\n  + ".join(side) for side in (left, right))

    def _latex_(self) -> str:
        def term(name: str, sides: Sequence[Spins], c: RingElement) -> str:
            return rf"\left({latex(c)}\right) {name}" + self._brackets(sides, typeset_spin, "\\")

        return " = ".join(
            " + ".join(term(name, *item) for item in terms.items()) or "0"
            for name, terms in zip(("Z", f"Z^{{s_{{{self._i}}}}}"), self._terms, strict=True)
        )

    def _key(self) -> tuple[object, ...]:
        return self._system, self._i, self._columns, self._terms

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExchangeRelation) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash((self._system, self._i))

    def __reduce__(self) -> Saved:
        data = self._system, self._i, self._ring, *(tuple(x.items()) for x in self._terms)
        if self._columns:
            return saved_as("ColumnExchangeRelation", *data, True)
        return saved_as("ExchangeRelation", *data)


def exchange_relations(
    system: Grid, i: Any, R: Any, columns: bool, verify: bool
) -> list[ExchangeRelation]:
    """Return the relation for the lines i and i + 1, or if i is ``None`` for each two in turn."""
    domain, found = system._lattice(), []
    count, lines = (domain.size.ncols, "columns") if columns else (domain.size.nrows, "rows")
    for k in pairs_of_lines(i, count, lines):
        train = Train(domain, Track(domain, k, columns), R, verify)
        found.append(ExchangeRelation(system, k, train.ring, *train.terms(), columns))
    return found


def joined(reports: Iterable[Report]) -> Report:
    """Return one report for the checks of some relations."""
    return join_reports(_STATEMENT, reports)
