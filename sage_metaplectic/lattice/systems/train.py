"""The train argument: an R-vertex passes through two rows of a system."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any

from sage.misc.latex import latex
from sage.structure.sage_object import SageObject

from ...support.arguments import integer
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from ...support.report import Report
from ..models.rows import RowKind
from ..renaming import rename, variable
from ..spins import Spin, Spins, WeightTable
from ..weight_rings import Kind, variable_names, weight_ring
from ..yang_baxter import equation
from ..yang_baxter.crossings import typeset_spin
from ..yang_baxter.pairs import RowPair
from ..yang_baxter.solver import only_solution
from . import sums
from .domains import Domain
from .sides import Piece, Side, read_side

if TYPE_CHECKING:
    from .system import System

#: A coefficient for each left and right side. An edge is a spin, a set of spins or ``None``.
Terms = dict[tuple[Spins, Spins], Any]

_STATEMENT = "Train argument"


def replaced(items: Sequence[Any], i: int, upper: Any, lower: Any) -> tuple[Any, ...]:
    """Return ``items`` with new entries for the rows ``i`` and ``i + 1``, which count from 1."""
    return (*items[: i - 1], upper, lower, *items[i + 1 :])


def row_pairs(i: Any, nrows: int) -> Sequence[int]:
    """Return the upper row of the pair that a user chose, or of every pair."""
    return range(1, nrows) if i is None else [_read_row(i, nrows)]


def _read_row(i: Any, nrows: int) -> int:
    """Return the upper one of two rows."""
    if nrows < 2:
        raise ValueError("the train argument needs a system with at least two rows")
    return integer(i, "i", minimum=1, maximum=nrows - 1)


class ExchangeRelation(SavedWhole, SageObject):
    """A linear relation among the partition functions of a grid with different sides.

    ``Z[left; right]`` has the top and the bottom of a system, and these spins on its left and
    right, where ``*`` is a free edge. In ``Z_si`` the rows i and i + 1 have changed places,
    along with their spectral parameters. For rows of one model, that swaps `z_i` and `z_{i+1}`.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: TokuyamaIce(2).system((2, 0)).exchange_relation(1)
        (-v*z1 + z2)*Z[w0, w0; c1, c1] = (z1 - v*z2)*Z_s1[w0, w0; c1, c1]
    """

    def __init__(self, system: System, i: int, ring: Any, before: Terms, after: Terms) -> None:
        self._system, self._i, self._ring, self._terms = system, i, ring, (before, after)

    def before(self) -> Terms:
        """Return ``{(left, right): coefficient}`` for the side on which R stands at the left.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).system((1, 0), (1, 0)).exchange_relation(1).before()
            {((w0, w1), (c1, c1)): g1*z1^2 - g1*z2^2, ((w1, w0), (c1, c1)): (1 - v)*z1*z2}
        """
        return dict(self._terms[0])

    def after(self) -> Terms:
        """Return the same for the side on which R has passed, and the two rows are exchanged.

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
        domain = self._system.domain()
        case = {"i": self._i} | {name: _edges(domain, name) for name in ("left", "right")}
        left, right = map(self._total, (domain, _exchanged(domain, self._i)), self._terms)
        return Report.compare(_STATEMENT, [(case, left, right)])

    def _total(self, domain: Domain, terms: Terms) -> Any:
        """Return one side of the relation."""

        def side(edges: Spins) -> Side:
            rows = domain.rows
            return read_side(edges, "side", len(rows), lambda k, *x: rows[k].read_horizontal(*x))

        total = self._ring.zero()
        for (left, right), coefficient in terms.items():
            shape = domain.shape.with_sides(left=side(left), right=side(right))
            Z = sums.partition_function(Domain(domain.rows, shape, within=self._system.domain()))
            total += coefficient * rename(Z, self._ring, {})
        return total

    def _brackets(
        self, sides: tuple[Spins, Spins], text: Callable[[Spin], str], escape: str
    ) -> str:
        """Return a left and a right side, given how a spin and a brace are written."""
        known = {spin for row in self._system.domain().rows for spin in row.horizontal_spins}

        def edge(x: Any) -> str:
            if x in known:
                return text(x)
            return "*" if x is None else f"{escape}{{{', '.join(sorted(map(text, x)))}{escape}}}"

        return f"[{'; '.join(', '.join(map(edge, side)) for side in sides)}]"

    def _repr_(self) -> str:
        left, right = (
            [f"({c})*{name}{self._brackets(sides, str, '')}" for sides, c in terms.items()] or ["0"]
            for name, terms in zip(("Z", f"Z_s{self._i}"), self._terms, strict=True)
        )
        if len(text := f"{' + '.join(left)} = {' + '.join(right)}") <= 88:
            return text
        return "  " + "\n= ".join("\n  + ".join(side) for side in (left, right))

    def _latex_(self) -> str:
        def term(name: str, sides: tuple[Spins, Spins], c: Any) -> str:
            return rf"\left({latex(c)}\right) {name}" + self._brackets(sides, typeset_spin, "\\")

        return " = ".join(
            " + ".join(term(name, *item) for item in terms.items()) or "0"
            for name, terms in zip(("Z", f"Z^{{s_{{{self._i}}}}}"), self._terms, strict=True)
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ExchangeRelation):
            return False
        return (self._system, self._i, self._terms) == (other._system, other._i, other._terms)

    def __hash__(self) -> int:
        return hash((self._system, self._i))

    def __reduce__(self) -> Saved:
        terms = (tuple(x.items()) for x in self._terms)
        return saved_as("ExchangeRelation", self._system, self._i, self._ring, *terms)


@restores("ExchangeRelation")
def _restore_relation(system: System, i: int, ring: Any, before: Any, after: Any) -> Any:
    """Rebuild a saved relation."""
    return ExchangeRelation(system, i, ring, dict(before), dict(after))


def joined(reports: Iterable[Report]) -> Report:
    """Return one report for the checks of some relations."""
    return Report.join(_STATEMENT, reports)


def require_solution(domain: Domain, i: Any, R: Any) -> None:
    """Refuse an R that fails one of the Yang-Baxter equations that the rows i and i + 1 have."""
    i = _read_row(i, len(domain.rows))
    pair, tops = RowPair(*domain.rows[i - 1 : i + 1]), []
    for j, given in enumerate(_top_spins(domain)):
        for row in domain.rows[: i - 1]:
            given = tuple(dict.fromkeys(key[3] for key in row.table(j, given)))
        tops.append(given)
    ring, matrices = pair.read(R)
    ring = pair.ring(max(len(tops), len(matrices)), [ring])
    matrices = [equation.placed_table(table, ring, ()) for table in matrices]
    equations = [pair.equation(j, ring, matrices, x) for j, x in enumerate(tops)]
    failures = equation.check("", ring, equations).failures
    if failures and domain.shape.parameters:  # R may be meant for these parameters alone.
        ring, values = _row_values(domain, i, pair, ring)
        placed = (
            equation.Equation(
                case, *(equation.placed_table(t, ring, values.items()) for t in tables), x
            )
            for case, *tables, x in equations
        )
        failures = equation.check("", ring, placed).failures
    if failures:
        raise ValueError(
            f"R does not solve the Yang-Baxter equation of the rows {i} and {i + 1}; leave it out, "
            f"or take one from solve_yang_baxter. It fails at {failures[0]!r}"
        )


def exchange_relation(
    system: System, i: Any, R: Any, likely_left: Spins | None
) -> ExchangeRelation:
    """Return the relation for two rows; a free left edge has only ``likely_left``, if known."""
    domain = system.domain()
    i = _read_row(i, len(domain.rows))
    if not domain.shape.is_plain_grid():
        raise ValueError(
            "the train argument needs whole rows, with no shape, vertices, joins or given spins"
        )
    if domain.shape.closed()[0]:
        raise ValueError(
            "the train argument needs rows with two ends, and these close up; an invertible R "
            "makes their transfer matrices commute"
        )
    left, right = _edges(domain, "left"), _edges(domain, "right")
    rows = domain.rows[i - 1 : i + 1]
    if R is None:
        R = only_solution(RowPair(rows[0], rows[1], _tops(domain, i)), f"the rows {i} and {i + 1}")
    ring, tables = _placed(domain, i, R)
    first, last = tables[0], tables[domain.shape.ncols % len(tables)]

    def ends(side: str, lines: tuple[int, int]) -> set[Spins]:
        """Return the pairs of spins that a side allows, if these lines end in its two rows."""
        pieces, hint = domain.shape.side(side).pieces[i - 1 : i + 1], side == "left" and likely_left
        allowed = (
            [x.spins[0] for x in piece.options or ()] or hint or rows[line].horizontal_spins
            for piece, line in zip(pieces, lines, strict=True)
        )
        return set(product(*allowed))

    exchanged = _exchanged(domain, i)
    outer, behind = ends("left", (1, 0)), _edges(exchanged, "left")
    if not outer <= set(product(rows[1].horizontal_spins, rows[0].horizontal_spins)):
        # The two models have different spins, and each line takes its own along.
        outer = {pair[::-1] for pair in ends("left", (0, 1))}
        behind = replaced(left, i, left[i], left[i - 1])
    entering = ((key[2:], x) for key, x in first.items() if key[1::-1] in outer)
    inner = ends("right", (0, 1))
    leaving = ((key[1::-1], x) for key, x in last.items() if key[2:] in inner)
    before = _sides(left, i, entering, ends("left", (0, 1)))
    after = _sides(_edges(exchanged, "right"), i, leaving, ends("right", (1, 0)))
    return ExchangeRelation(
        system,
        i,
        ring,
        {(edges, right): x for edges, x in before.items()},
        {(behind, edges): x for edges, x in after.items()},
    )


def _sides(
    edges: Spins, i: int, weights: Iterable[tuple[Spins, Any]], own: set[Spins]
) -> dict[Spins, Any]:
    """Return a side with each pair of spins in two rows, and the sum of that pair's weights.

    If these are the side's ``own`` pairs, all with one weight, the side stays as it is.
    """
    found: dict[Spins, Any] = {}
    for pair, weight in weights:
        found[pair] = found.get(pair, 0) + weight
    found = {pair: weight for pair, weight in found.items() if weight}
    first = next(iter(found.values()), None)
    if found.keys() == own and all(weight == first for weight in found.values()):
        return {edges: first}
    return {replaced(edges, i, *pair): weight for pair, weight in found.items()}


def _edges(domain: Domain, name: str) -> Spins:
    """Return the edges of the left or the right side: spins, sets of them, or ``None``."""
    side = domain.shape.side(name)
    if side.caps:
        raise ValueError(
            f"an R-vertex cannot leave through the caps on the {name}; for what it does to them, "
            "use their methods fish and caduceus"
        )
    if any(p.length > 1 or any(x.weight is not None for x in p.options or ()) for p in side.pieces):
        raise ValueError(
            f"the train argument needs a {name} side without weights; it is linear, so take "
            "each choice of its spins in turn"
        )

    def edge(piece: Piece, row: RowKind) -> Any:
        if piece.options is None:
            return frozenset(row.horizontal_spins) if None in row.horizontal_spins else None
        spins = [option.spins[0] for option in piece.options]
        return spins[0] if len(spins) == 1 else frozenset(spins)

    return tuple(map(edge, side.pieces, domain.rows))


def _tops(domain: Domain, i: int) -> list[Spin] | None:
    """Return the spins that can lie above or below the rows down to i + 1, if none are listed."""
    rows = domain.rows[: i + 1]
    if all(row.column(0).is_bounded for row in rows[-2:]):
        return None
    spins = [spin for column in _top_spins(domain) for spin in column]
    for row in rows:
        below = (key[3] for j in range(row.period) for key in row.table(j, spins))
        spins = list(dict.fromkeys([*spins, *below]))
    return spins


def _top_spins(domain: Domain) -> list[Spins]:
    """Return the spins that the top edge of each column can have."""
    found: list[Spins] = []
    for piece in domain.shape.side("top").pieces:
        if piece.options is None:
            found.append(tuple(domain.rows[0].column(len(found)).vertical_spins()))
        else:
            found += zip(*(option.spins for option in piece.options), strict=True)
    return found


def _row_values(domain: Domain, i: int, pair: RowPair, r_ring: Any) -> tuple[Any, dict[str, Any]]:
    """Return a ring for the system and R, and in it the parameters of the rows i and i + 1."""
    values = {
        name: value
        for k, row in enumerate(pair.rows)
        for (_, name), (_, value) in zip(
            row.parameters.in_row(k), domain.in_row(i - 1 + k), strict=True
        )
    }
    names = [*variable_names(domain.ring), *(x for x in variable_names(r_ring) if x not in values)]
    kind = Kind.FRACTION if domain.shape.parameters else Kind.POLYNOMIAL
    ring = weight_ring([domain.ring, r_ring], names, kind)
    return ring, {k: x if isinstance(x, str) else rename(x, ring, {}) for k, x in values.items()}


def _placed(domain: Domain, i: int, R: Any) -> tuple[Any, list[WeightTable]]:
    """Return a ring for the system and R, and R in the parameters of the rows i and i + 1."""
    pair = RowPair(*domain.rows[i - 1 : i + 1])
    r_ring, tables = pair.read(R)
    ring, values = _row_values(domain, i, pair, r_ring)
    try:
        return ring, [{key: rename(x, ring, values) for key, x in t.items()} for t in tables]
    except ZeroDivisionError:
        raise ValueError(
            f"R has a pole at the parameters of the rows {i} and {i + 1}; clear its denominators"
        ) from None


def _exchanged(domain: Domain, i: int) -> Domain:
    """Return the domain with the rows i and i + 1 exchanged, along with their parameters."""
    rows, given = domain.rows, domain.shape.parameters or (None,) * len(domain.rows)
    upper, lower = (
        tuple(variable(domain.ring, x) for _, x in domain.in_row(k)) for k in (i - 1, i)
    )
    shape = domain.shape._replace(parameters=replaced(given, i, lower or None, upper or None))
    return Domain(replaced(rows, i, rows[i], rows[i - 1]), shape, within=domain)
