"""R-vertices that are attached to caps: the fish and the caduceus."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from ...support.arguments import choice
from ..models.model import Model, read_model, row_kind
from ..spins import Spins, WeightTable
from ..weight_rings import Kind, as_weight, rename, to_sage, variable, variable_names, weight_ring
from .equation import require_exact
from .pairs import RowPair
from .polynomials import Fractions
from .solver import only_solution

if TYPE_CHECKING:
    from ..systems.caps import Caps

_ROWS = ("upper", "lower")


class _Line(NamedTuple):
    """A row: 0 if it has the upper model and 1 if the lower, and the values of its parameters."""

    kind: int
    values: tuple[Any, ...]


class CappedRows:
    """Caps and the two rows that they join; the arguments are those of ``Caps.caduceus``."""

    def __init__(
        self,
        caps: Caps,
        models: tuple[Model, Model],
        lower_parameter: Any,
        side: Any,
        R: Callable[[Model, Model], Any] | None,
        top_spins: Any,
    ) -> None:
        for model, name in zip(models, _ROWS, strict=True):
            read_model(model, name)
        if R is not None and not callable(R):
            raise TypeError("R must be a function that gives the R-matrix of any two of the models")
        self._models, self._given, self._top_spins = models, R, top_spins
        self._on_right = choice(side, "side", ["left", "right"]) == "right"
        self._rows = [row_kind(model) for model in models]
        upper, lower = (row.parameters for row in self._rows)
        self._names = caps.parameters() or upper.spectral
        if not len(self._names) == len(upper.spectral) == len(lower.spectral):
            raise ValueError(
                f"the caps, upper and lower must have equally many spectral parameters, not "
                f"{len(self._names)}, {len(upper.spectral)} and {len(lower.spectral)}"
            )
        self._table = {
            tuple(
                row.read_horizontal(spin, f"the {name} spin of the cap {key!r}")
                for row, spin, name in zip(self._rows, key, _ROWS, strict=True)
            ): weight
            for key, weight in caps.weight_table().items()
        }
        self._lower = self._read_lower(lower_parameter)
        self._rings = [caps.base_ring(), *(x.parent() for x in self._lower or ())]

    def _read_lower(self, given: Any) -> list[Any] | None:
        """Return the lower row's parameters as functions of the upper's, if they were given."""
        if given is None:
            return None
        values = given if isinstance(given, list | tuple) else [given]
        if len(values) != len(self._names):
            raise ValueError(f"lower_parameter must have {len(self._names)} values, not {given!r}")
        return [as_weight(x, "lower_parameter") for x in values]

    def _prepare(self, kinds: Iterable[tuple[int, int]], names: Sequence[str]) -> None:
        """Find the R-matrices for some pairs of rows, and a ring with these variables for all."""
        self._crossings: dict[tuple[int, int], WeightTable] = {}
        own = {*self._names, *(x for row in self._rows for x in row.parameters.placed())}
        rings = list(self._rings)
        for a, b in kinds:
            pair = RowPair(self._rows[a], self._rows[b], self._top_spins)
            if self._given:
                R = self._given(self._models[a], self._models[b])
            else:
                R = only_solution(pair, f"the rows {_ROWS[a]} and {_ROWS[b]}")
            ring, [self._crossings[a, b], *_] = pair.read(R)
            rings.append(ring)
            own.update(pair.row_variables(), pair.column_variables())
        others = [x for ring in rings for x in variable_names(ring) if x not in own]
        self._ring = weight_ring(rings, [*names, *others], Kind.LAURENT)
        require_exact(self._ring)
        self._fractions = Fractions(self._ring, "attach R to caps")
        self._field = self._fractions.field

    def _at(self, weight: Any, values: Iterable[tuple[str, Any]]) -> Any:
        """Return a weight with values for some parameters."""
        try:
            return rename(to_sage(weight), self._field, dict(values))
        except ZeroDivisionError:
            raise ValueError(f"{weight} has a pole here; choose another lower_parameter") from None

    def _below(self, upper: Sequence[Any]) -> tuple[Any, ...]:
        """Return the parameters of the row below one with these."""
        if self._lower is None:
            return tuple(~x for x in upper)
        names = [*self._names, *self._rows[0].parameters.spectral]
        return tuple(self._at(x, zip(names, [*upper] * 2, strict=True)) for x in self._lower)

    def _capped(self, uppers: Sequence[tuple[Any, ...]]) -> tuple[WeightTable, list[_Line]]:
        """Return the weights of caps whose upper rows have these parameters, and their rows."""
        weights, lines = {(): self._field.one()}, []
        for upper in uppers:
            values = list(zip(self._names, upper, strict=True))
            cap = {key: self._at(x, values) for key, x in self._table.items()}
            weights = {a + b: x * y for a, x in weights.items() for b, y in cap.items()}
            lines += [_Line(0, upper), _Line(1, self._below(upper))]
        return weights, lines

    def _attach(self, weights: WeightTable, lines: list[_Line], i: int) -> WeightTable:
        """Return a side with an R-vertex at the rows i and i + 1, from 0, and swap these lines."""
        first, second = lines[i : i + 2] if self._on_right else (lines[i + 1], lines[i])
        lines[i], lines[i + 1] = lines[i + 1], lines[i]
        values = [
            (new, x)
            for k, line in enumerate((first, second))
            for (_, new), x in zip(
                self._rows[line.kind].parameters.in_row(k), line.values, strict=True
            )
        ]
        found: dict[Spins, Any] = defaultdict(self._field.zero)
        for (sw, nw, ne, se), weight in self._crossings[first.kind, second.kind].items():
            old, new = ((ne, se), (nw, sw)) if self._on_right else ((nw, sw), (ne, se))
            factor = self._at(weight, values)
            for spins, x in weights.items():
                if spins[i : i + 2] == old:
                    found[spins[:i] + new + spins[i + 2 :]] += factor * x
        return {spins: x for spins, x in found.items() if self._fractions.exact(x.numerator())}

    def caduceus(self) -> Any:
        """Return the scalar by which four R-vertices swap two caps, or ``None``."""
        names = [[new for _, new in self._rows[0].parameters.in_row(k)] for k in (0, 1)]
        self._prepare(product((0, 1), (0, 1)), names[0] + names[1])
        x, y = (tuple(variable(self._field, name) for name in own) for own in names)
        weights, lines = self._capped([x, y])
        for i in (1, 0, 2, 1):
            weights = self._attach(weights, lines, i)
        swapped = {key: w for key, w in self._capped([y, x])[0].items() if w}
        ratios = [weights.get(key, self._field.zero()) / w for key, w in swapped.items()]
        if (
            not any(ratios)
            or weights.keys() - swapped.keys()
            or any(self._fractions.reduced(r - ratios[0]) for r in ratios)
        ):
            return None
        return self._fractions.weight(ratios[0], self._ring)

    def fish(self) -> tuple[WeightTable, list[Any]]:
        """Return the weights of a cap with an R-vertex, and the variables of its upper row."""
        self._prepare([(0, 1) if self._on_right else (1, 0)], self._names)
        z = tuple(variable(self._field, name) for name in self._names)
        weights, lines = self._capped([self._below(z)])
        if lines[1].values != z:
            raise ValueError(
                "the two rows change places, so lower_parameter must be its own inverse function, "
                "such as z, 1/z or q/z"
            )
        weights = self._attach(weights, lines, 0)
        zero = {tuple(row.horizontal_spins[0] for row in self._rows[::-1]): self._ring.zero()}
        table = {key: self._fractions.weight(x, self._ring) for key, x in weights.items()}
        return table or zero, [variable(self._ring, name) for name in self._names]
