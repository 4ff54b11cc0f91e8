"""What every use of an R-matrix needs: its table and lines, and its place where two lines cross."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import singledispatch
from typing import Any, NamedTuple, TypeVar

from sage.misc.latex import latex
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from ...drawing.labels import plain
from ...rings.sage_rings import variable_names
from ...support.arguments import sequence
from ..colors import Color, Scolor
from ..models.model import Model
from ..models.parameters import stem
from ..models.tables import CROSSING_EDGES, read_table
from ..spins import Spin, Spins, WeightTable, read_spin
from ..weight_rings import ring_of_weights
from .equation import placed_table

Kind = TypeVar("Kind", bound="Crossing")


class Origin(NamedTuple):
    """The ``models`` that R was solved for, and the ``top_spins`` if only some were taken."""

    models: tuple[Model, ...] | None = None
    top_spins: Spins | None = None


def _spins_of(key: Any) -> Any:
    """Return a key as a tuple, if it was typed as a string."""
    return tuple(key) if isinstance(key, str) else key


class Crossing(dict[Spins, RingElement]):
    """The dictionary of an R-vertex, and its two lines. Users meet it as :class:`RMatrix`."""

    _origin = Origin()

    def __init__(self, weights: Any, spins: Any = None, parameters: Any = None) -> None:
        weights = weights if isinstance(weights, Mapping) else as_r_matrix(weights)
        if isinstance(weights, Crossing):
            spins = weights.spins() if spins is None else spins
            parameters = weights.parameters() if parameters is None else parameters
            self._origin = weights._origin
        elif spins is None:
            table = read_table(weights, "R", CROSSING_EDGES)
            spins = [[spin for key in table for spin in key[line::2]] for line in (0, 1)]
            if set(spins[0]) == set(spins[1]):
                spins[1] = spins[0]
        self._spins = tuple(
            tuple(dict.fromkeys(sequence(line, "each entry of spins")))
            for line in sequence(spins, "spins", 2)
        )
        parameters = "z" if parameters is None else parameters
        names = [parameters] if isinstance(parameters, str) else sequence(parameters, "parameters")
        self._parameters = tuple(dict.fromkeys(map(str, names)))
        table = with_spins(weights, "R", CROSSING_EDGES, self._spins * 2)
        super().__init__((key, weight) for key, weight in table.items() if weight)

    def spins(self) -> tuple[Spins, ...]:
        """Return the spins of the line with z1, and those of the line with z2.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RMatrix({"a0a0": 1, "b0b0": 2}).spins()
            (('a', 'b'), ('0',))
        """
        return self._spins

    def parameters(self) -> tuple[str, ...]:
        """Return the names of the spectral parameters, without their indices 1 and 2.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).r_table().parameters()
            ('z',)
        """
        return self._parameters

    def models(self) -> tuple[Model, ...] | None:
        """Return the models of the lines with z1 and z2, if the solver found R; else ``None``.

        A saved R keeps them, unless they have a rule or a class of your own, without which it
        could then not be loaded.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).solve_yang_baxter()[0].models()
            (Tokuyama ice with 2 rows, Tokuyama ice with 2 rows)
        """
        return self._origin.models

    def top_spins(self) -> Spins | None:
        """Return the ``top_spins`` that R was solved for, unless they are all; else ``None``.

        R may fail the Yang-Baxter equations with another spin at the top.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: [R] = vertex_models.HallLittlewood().solve_yang_baxter(top_spins=range(3))
            sage: R.top_spins()
            (0, 1, 2)
        """
        return self._origin.top_spins

    # The methods of a dictionary

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(_spins_of(key))

    def __contains__(self, key: Any) -> bool:
        return super().__contains__(_spins_of(key))

    def __setitem__(self, key: Any, weight: Any) -> None:
        super().__setitem__(_spins_of(key), weight)

    def __delitem__(self, key: Any) -> None:
        super().__delitem__(_spins_of(key))

    def __or__(self, other: Any) -> Any:
        return self.copy().__ior__(other) if isinstance(other, Mapping) else NotImplemented

    def __ror__(self, other: Any) -> Any:
        if not isinstance(other, Mapping):
            return NotImplemented
        return like(self, {}, self._origin) | other | self

    def __ior__(self, other: Any) -> Any:
        self.update(other)
        return self

    def get(self, key: Any, default: Any = None) -> Any:
        """Return the weight of some spins, or ``default``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = RMatrix({"abab": 2})
            sage: R.get("abab", 0), R.get("abba", 0)
            (2, 0)
        """
        return super().get(_spins_of(key), default)

    def pop(self, key: Any, *default: Any) -> Any:
        """Remove the weight of some spins, and return it.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RMatrix({"abab": 2}).pop("abab")
            2
        """
        return super().pop(_spins_of(key), *default)

    def setdefault(self, key: Any, default: Any = None) -> Any:
        """Return the weight of some spins; if they have none, give them ``default`` first.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RMatrix({"abab": 2}).setdefault("abab", 3)
            2
        """
        return super().setdefault(_spins_of(key), default)

    def update(self, *other: Any, **weights: Any) -> None:
        """Set the weights that another dictionary has.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = RMatrix({"abab": 2}); R.update({"abab": 3}); R["abab"]
            3
        """
        super().update((_spins_of(key), x) for key, x in dict(*other, **weights).items())

    @classmethod
    def fromkeys(cls, keys: Iterable[Any], weight: Any = 1) -> Any:
        """Return the R-matrix that has one weight for all these spins.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RMatrix.fromkeys(["abab", "baba"], 2).matrix().trace()
            4
        """
        return cls(dict.fromkeys(keys, weight))

    def copy(self: Kind) -> Kind:
        """Return an R-matrix with the same weights, which can be changed on its own.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = TokuyamaIce(2).r_table(); guess = R.copy()
            sage: guess[(Color(1),) * 4] = 1
            sage: bool(R.check_yang_baxter()), bool(guess.check_yang_baxter())
            (True, False)
        """
        return like(self, {}, self._origin).__ior__(self)

    __copy__ = copy


def like(R: Kind, weights: WeightTable, origin: Origin | None = None) -> Kind:
    """Return the R-matrix that has the lines of R, with other weights."""
    other = type(R)(weights, R.spins(), R.parameters())
    other._origin = origin or Origin()
    return other


@singledispatch
def as_r_matrix(R: Any, name: str = "R") -> Crossing:
    """Return the R-matrix that a user gave. ``r_matrices`` registers the forms that it may have."""
    form = "a dictionary {(sw, nw, ne, se): weight}"
    if isinstance(R, Matrix):
        raise TypeError(f"{name} is a matrix whose rows have no spins as labels; give {form}")
    raise TypeError(f"{name} must be {form}, not {R!r}")


def with_spins(table: Any, name: str, edges: Spins, spins: Sequence[Spins]) -> WeightTable:
    """Return a table whose edges have these spins; an error names an entry with another."""
    known = list(map(set, spins))

    def read(key: Spins, k: int) -> Spin:
        if key[k] in known[k]:
            return key[k]
        return read_spin(key[k], spins[k], f"{edges[k]} in the entry {key!r} of {name}")

    table = read_table(table, name, edges)
    found = {tuple(read(key, k) for k in range(len(key))): weight for key, weight in table.items()}
    if len(found) < len(table):
        raise ValueError(f"{name} has two entries for the same spins; remove one")
    return found


def on_lines(
    crossings: Sequence[tuple[Crossing, int, int]], lines: int
) -> tuple[Parent, list[WeightTable]]:
    """Return a ring for some lines, and in it each R-matrix at the crossing of two, from 1."""
    tables = [read_table(R, "R", CROSSING_EDGES) for R, _, _ in crossings]
    stems = [R.parameters() for R, _, _ in crossings]
    for table, own in zip(tables, stems, strict=True):
        if lines and own:
            _require_parameters(own, variable_names(ring_of_weights(table.values())))
    names = [f"{z}{k + 1}" for own in stems for z in own for k in range(lines)]
    ring = ring_of_weights((x for table in tables for x in table.values()), names)
    return ring, [
        placed_table(table, ring, {f"{z}{k}": f"{z}{pair[k - 1]}" for z in own for k in (1, 2)})
        for table, own, (_, *pair) in zip(tables, stems, crossings, strict=True)
    ]


def _require_parameters(stems: Sequence[str], variables: Sequence[str]) -> None:
    """Refuse weights in x1 and x2, say, if z1 and z2 are the ones that would be moved."""
    pairs = [x for x in map(stem, variables) if {f"{x}1", f"{x}2"} <= set(variables)]
    if pairs and set(stems).isdisjoint(map(stem, variables)):
        x, z = pairs[0], stems[0]
        raise ValueError(
            f"R is written in {x}1 and {x}2, and not in {z}1 and {z}2: use "
            f"RMatrix(weights, parameters={x!r}), or parameters=[] if they are constants"
        )


def typeset_spin(spin: Spin) -> str:
    """Return a spin as mathematics that LaTeX and MathJax both take; a user's text stays text."""
    if isinstance(spin, Color | Scolor):
        return str(latex(spin))
    if type(spin) is tuple:
        return f"({', '.join(map(typeset_spin, spin))})"
    text, math = plain(spin)
    # For MathJax, Sage garbles text that has a backslash.
    printable = "".join(c if c.isascii() and c != "\\" else f"[{ord(c):04X}]" for c in text)
    return f"{{{math or latex(printable)}}}"
