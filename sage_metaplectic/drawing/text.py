"""The rendering of a layout as text, in ASCII or in Unicode."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from .alphabets import Alphabet
from .layout import (
    UNIT,
    Caption,
    Claim,
    Crossing,
    Dot,
    Edge,
    Face,
    Layout,
    Node,
    Panel,
    Place,
    Tile,
    Vertex,
    bends,
    braced_rows,
    pens_at,
    rows,
    sides,
    spread,
)
from .pens import SEAM, Pen
from .routes import Router, star

#: The height and the width that a character stands for in a panel to scale, in centimeters.
_LINE, _LETTER = 0.325, 0.1875


class Block(NamedTuple):
    """Lines of equal length, the index of the main one, and where they may be cut."""

    lines: list[str]
    baseline: int
    cuts: list[int]


def render(layout: Layout, alphabet: Alphabet) -> Block:
    r"""Return the text of a layout.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.diagrams import *
        sage: from sage_metaplectic.drawing.alphabets import ASCII
        sage: from sage_metaplectic.drawing.text import render
        sage: table = crossing_table([([Look(Label(s)) for s in "abcd"], Label("1"))])
        sage: print("\n".join(render(table, ASCII).lines[1:-1]))
        | b   c |
        |  \ /  |
        |   X   |
        |  / \  |
        | a   d |
        |   1   |
    """
    router = Router(layout)
    if layout.bare and not layout.to_scale and len(layout.lines) == 1:  # Heat needs its numbers.
        return _paths_alone(layout.lines[0][0], alphabet, router)
    elbows = router if layout.rounded else None
    blocks = [
        [_Typesetter(panel, alphabet, elbows, layout.style(panel)[1]).block() for panel in line]
        for line in layout.lines
    ]
    if layout.ruled:
        return _table(blocks, alphabet)
    if len(blocks) == 1:
        return _beside(blocks[0])
    lines = [text for line in blocks for text in ["", *_beside(line).lines]][1:]
    size = max(map(len, lines))
    return Block([text.ljust(size) for text in lines], len(lines) // 2, [])


def _beside(blocks: list[Block]) -> Block:
    """Return the blocks side by side, with their main lines level."""
    if len(blocks) == 1:
        return blocks[0]
    above = max(b.baseline for b in blocks)
    below = max(len(b.lines) - b.baseline for b in blocks)
    columns = []
    for b in blocks:
        blank = [" " * len(b.lines[0])]
        top = blank * (above - b.baseline) + b.lines
        columns.append(top + blank * (above + below - len(top)))
    cuts = list(accumulate(len(b.lines[0]) + 2 for b in blocks[:-1]))
    return Block(["  ".join(parts) for parts in zip(*columns, strict=True)], above, cuts)


def _table(blocks: list[list[Block]], alphabet: Alphabet) -> Block:
    """Return blocks of one height in boxes of one width."""
    size = max(len(b.lines[0]) for line in blocks for b in line) + 2
    across, bar = len(blocks[0]), alphabet.down[0]

    def rule(joints: str) -> str:
        return joints[0] + joints[1].join([alphabet.across[0] * size] * across) + joints[2]

    lines = []
    for k, line in enumerate(blocks):
        lines.append(rule(alphabet.box[3:6] if k else alphabet.box[:3]))
        for parts in zip(*(b.lines for b in line), strict=True):
            boxes = [*parts, *[""] * (across - len(parts))]
            lines.append(bar + bar.join(part.center(size) for part in boxes) + bar)
    lines.append(rule(alphabet.box[6:]))
    return Block(lines, len(lines) // 2, [(size + 1) * k for k in range(1, across)])


def _paths_alone(panel: Panel, alphabet: Alphabet, router: Router) -> Block:
    """Return a grid with one line for each row, and one character for each place in it."""

    def character(i: int, j: int) -> str:
        cell = panel.get((i, j))
        if isinstance(cell, Vertex):
            return alphabet.junction(router(star(panel, (i, j))))
        if isinstance(cell, Edge):
            on_path = alphabet.across[0] if pens_at(panel, (i, j)) else " "
            return alphabet.seam[0] if cell.rim == SEAM else on_path
        if isinstance(cell, Caption):
            return alphabet.spelled(cell.label) + " "
        return alphabet.dot[1] if isinstance(cell, Node) else arcs.get((i, j), "")

    arcs: dict[Place, str] = {}
    for place, cell in panel.items():
        for arm in cell.arms if isinstance(cell, Node) else ():
            arcs.update(alphabet.line([*arm, place], ()))
    places = [place for place, cell in panel.items() if isinstance(cell, Vertex)]
    vertices = sorted({i for i, _ in [*places, *bends(panel)]})
    columns = sorted({j for _, j in [*panel, *arcs]})
    table = [[character(i, j) for j in columns] for i in vertices]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["".join(map(str.ljust, row, widths)) for row in table]
    if any(isinstance(x, Edge) and x.rim == SEAM for (i, _), x in panel.items() if i < 0):
        lines = [seam := alphabet.seam[1] * len(lines[0]), *lines, seam]
    return Block(lines, len(lines) // 2, list(range(1, len(lines[0]))))


def _line_numbers(panel: Panel) -> dict[int, int]:
    """Return the line of each row: rows of a diagram have one between them, as have braces."""
    numbers = {}
    y, drawn_above, braced = 0, False, braced_rows(panel)
    dots = any(isinstance(cell, Dot) for cell in panel.values())
    for i, drawn in rows(panel).items():
        if drawn and (drawn_above or dots):
            y += 1
        numbers[i] = y
        y, drawn_above = y + (2 if i in braced else 1), drawn
    return numbers


class _Typesetter:
    """A panel, set in characters. With ``elbows``, a vertex shows how its paths turn."""

    def __init__(
        self, panel: Panel, alphabet: Alphabet, elbows: Router | None, to_scale: bool
    ) -> None:
        self.panel, self.alphabet, self.elbows = panel, alphabet, elbows
        self.on_arms = {arm[0] for x in panel.values() if isinstance(x, Node) for arm in x.arms}
        self.words = {place: self._word(place) for place in panel}
        if to_scale:
            places = [*panel, *bends(panel)]
            self.x = {j: round(j * UNIT / _LETTER) for _, j in places}
            self.y = {i: round(i * UNIT / _LINE) for i, _ in places}
        else:
            self.x = {j: int(x) for j, x in spread(self._claims(), 2, 1).items()}
            self.y = _line_numbers(panel)
        self.characters: dict[tuple[int, int], str] = {}
        self.uncut: set[int] = set()

    def _in_column(self, place: Place) -> bool:
        """Return whether a vertex stands at ``place``, and not just a wire."""
        return isinstance(self.panel.get(place), Vertex) and sides(place)[1] in self.panel

    def _word(self, place: Place) -> str:
        """Return what stands at a place."""
        cell, alphabet = self.panel[place], self.alphabet
        match cell:
            case Caption():
                return alphabet.spelled(cell.label)
            case Vertex():
                turn = self.elbows and alphabet.turn(self.elbows(star(self.panel, place)))
                return (turn or alphabet.vertex) if self._in_column(place) else ""
            case Node():
                return alphabet.dot[1]
            case Tile():
                return alphabet.spelled(cell.note)
            case Face():
                return f"[{cell.height}]"
            case Crossing():
                return alphabet.crossing[0]
            case Dot():
                return alphabet.dot[cell.note is not None]
        if cell.spin is None or not cell.written():
            return ""
        numbers = [str(pen.number) for pen in cell.spin.pens]
        if cell.spin.numbered and len(numbers) > 1:
            return alphabet.wedge.join(map(":".join, zip(numbers[::2], numbers[1::2], strict=True)))
        word = alphabet.spelled(cell.spin.label)
        beside = list(map(self._in_column, sides(place)[::2]))
        if cell.spin.numbered:
            return numbers[0] if all(beside) else word
        # Without brackets, a spin + or - would pass for a part of its line.
        on_arm = place in self.on_arms and not any(map(self._in_column, sides(place)))
        return f"({word})" if any(beside) or (on_arm and not word.isalnum()) else word

    def _claims(self) -> Iterator[Claim]:
        """Yield the room that each word and note needs."""
        yield from (Claim(i, j, 0, 1) for i, j in bends(self.panel))
        for (i, j), cell in self.panel.items():
            size = len(self.words[i, j])
            yield Claim(i, j, (size - 1) // 2 if size else 0, size // 2 + 1)
            if isinstance(cell, Vertex | Node | Dot):
                size = len(self.alphabet.spelled(cell.note))
                left = size // 2 if isinstance(cell, Dot) else 0
                yield Claim((i, "notes"), j, left, size - left + 1)
            elif isinstance(cell, Crossing):
                yield Claim(i, j, 0, 2 + len(self.alphabet.spelled(cell.note)))

    def _write(self, y: int, x: int, word: str) -> None:
        """Write a word from ``x`` on."""
        self.characters.update({(y, x + k): char for k, char in enumerate(word)})
        self.uncut.update(range(x + 1, x + len(word)))

    def _center(self, y: int, x: int, word: str) -> None:
        """Write a word around ``x``."""
        self._write(y, x - (len(word) - 1) // 2, word)

    def _cross(self, place: Place) -> None:
        """Draw the arms of a crossing."""
        y, x = self.y[place[0]], self.x[place[1]]
        for di in (-1, 1):
            for dj in (-1, 1):
                i, j = place[0] + di, place[1] + dj
                self._write(y + di, x + dj, self.alphabet.stroke(di, dj, ()))
                ends = (self.y[i], x + 2 * dj), (self.y[i], self.x[j])
                self.characters.update(self.alphabet.line(ends, pens_at(self.panel, (i, j))))

    def _line(self, places: Sequence[Place], pens: Sequence[Pen] = ()) -> None:
        """Draw a line through some places, for an edge with these pens."""
        spots = [(self.y[i], self.x[j]) for i, j in places]
        self.characters.update(self.alphabet.line(spots, pens))

    def _seam(self, place: Place) -> None:
        """Draw the part of a seam that runs across the edge at ``place``."""
        i, j = place
        if any(map(self._in_column, sides(place)[::2])):
            spots = [(y, self.x[j]) for y in range(self.y[i - 1], self.y[i + 1] + 1)]
            self.characters.update(dict.fromkeys(spots, self.alphabet.seam[0]))
        else:
            spots = [(self.y[i], x) for x in range(self.x[j - 1], self.x[j + 1] + 1)]
            self.characters.update(dict.fromkeys(spots, self.alphabet.seam[1]))

    def block(self) -> Block:
        """Return the finished text."""
        for place, cell in self.panel.items():
            if isinstance(cell, Edge) and cell.rim == SEAM:
                self._seam(place)
            elif isinstance(cell, Node):
                for arm in cell.arms:
                    self._line([*arm, place], pens_at(self.panel, arm[0]))
            elif isinstance(cell, Tile):
                for ends in pairwise([*cell.corners, cell.corners[0]]):
                    self._line(ends)
                for i, j in cell.corners:
                    self.characters[self.y[i], self.x[j]] = self.alphabet.dot[1]
        for (i, j), cell in self.panel.items():
            y, x = self.y[i], self.x[j]
            if isinstance(cell, Vertex):
                for side in (p for p in sides((i, j)) if isinstance(self.panel.get(p), Edge)):
                    self._line([side, (i, j)], pens_at(self.panel, side))
            if isinstance(cell, Crossing):
                self._cross((i, j))
                self._write(y, x + 2, self.alphabet.spelled(cell.note))
            elif isinstance(cell, Vertex | Node):
                self._write(y - 1, x + 1, self.alphabet.spelled(cell.note))
            elif isinstance(cell, Dot):
                self._center(y - 1, x, self.alphabet.spelled(cell.note))
            elif isinstance(cell, Caption) and cell.reach is not None:
                start, end = self.x[j - cell.reach], self.x[j + cell.reach] + 1
                line = self.alphabet.across[0] * (end - start - 1)
                for k, char in enumerate(line.join(self.alphabet.brace)):
                    self.characters[y + 1, start + k] = char
        for (i, j), word in self.words.items():
            self._center(self.y[i], self.x[j], word)
        ys, xs = (range(min(axis), max(axis) + 1) for axis in zip(*self.characters, strict=True))
        lines = ["".join(self.characters.get((y, x), " ") for x in xs) for y in ys]
        cuts = [x - xs[0] for x in xs[1:] if x not in self.uncut]
        return Block(lines, self.y.get(0, ys[len(ys) // 2]) - ys[0], cuts)
