"""The rendering of a layout as text. It is drawn in Unicode, and translated for ASCII."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product

from sage.typeset.ascii_art import AsciiArt, ascii_art
from sage.typeset.character_art import CharacterArt as Art
from sage.typeset.unicode_art import UnicodeArt, unicode_art

from .labels import Label
from .layout import (
    UNIT,
    Brace,
    Caption,
    Claim,
    Crossing,
    Dot,
    Layout,
    Look,
    Node,
    Panel,
    Place,
    Vertex,
    sides,
    spread,
)
from .pens import SEAM, Pen
from .routes import BOTTOM, LEFT, RIGHT, TOP, Route, Router, star

#: The height and the width that a character stands for in a panel to scale, in centimeters.
_LINE, _LETTER = 0.325, 0.1875

#: Vertices that lie far apart may ask for more text than memory holds.
_MOST_CHARACTERS = 10**7

_ASCII = str.maketrans("─━┄│┃┊┼╳╱╲╭╮╯╰·●∧┌┬┐├┤└┴┘", r"-=.|H:+X/\/\/\.*^++++++++")

_TURNS = {(LEFT, TOP): "╯", (LEFT, BOTTOM): "╮", (RIGHT, TOP): "╰", (RIGHT, BOTTOM): "╭"}

#: The number of a line of text, and that of a character in it.
Spot = tuple[int, int]

#: Some characters, after the spot at which they start.
Word = tuple[int, int, str]


def render(layout: Layout, is_ascii: bool) -> Art:
    r"""Return the text of a layout, in lines of equal length.

    EXAMPLES::

        sage: from sage_metaplectic.drawing.layout import *
        sage: from sage_metaplectic.drawing.text import render
        sage: spins = {place: Look(Label(x)) for place, x in zip(corners((0, 0)), "abcd")}
        sage: render(Layout([[Panel({(0, 0): Crossing(), **spins})]]), is_ascii=True)
        b   c
         \ /
          X
         / \
        a   d
    """
    router, first = Router(layout), layout.panels[0][0]
    if first.bare and not first.to_scale and len(layout.panels) == 1:  # Heat needs its numbers.
        return _paths_alone(first, router, is_ascii)
    blocks = [[_Text(panel, router, is_ascii).art() for panel in row] for row in layout.panels]
    if layout.ruled:
        return _table(blocks, is_ascii)
    beside = ascii_art if is_ascii else unicode_art
    rows = [beside(*row, sep="  ") for row in blocks]
    if len(rows) == 1:
        return rows[0]
    return art([line for row in rows for line in ["", *row]][1:], [], is_ascii)


def art(lines: list[str], cuts: Iterable[int], is_ascii: bool, base: int | None = None) -> Art:
    """Return lines that may be cut at some columns. The baseline counts from the bottom, from 0."""
    size, baseline = max(map(len, lines)), (len(lines) - 1) // 2 if base is None else base
    lines = [(line.translate(_ASCII) if is_ascii else line).ljust(size) for line in lines]
    return (AsciiArt if is_ascii else UnicodeArt)(lines, breakpoints=list(cuts), baseline=baseline)


def _spelled(label: Label | None, is_ascii: bool) -> str:
    """Return the text of a label."""
    text = label.text if label else ""
    return text.encode("ascii", "backslashreplace").decode() if is_ascii else text


def _table(blocks: list[list[Art]], is_ascii: bool) -> Art:
    """Return blocks of one height in boxes of one width."""
    size, across = max(block.width() for row in blocks for block in row) + 2, len(blocks[0])

    def ruled(left: str, between: str, right: str, parts: Sequence[str]) -> str:
        boxes = [*parts, *[""] * (across - len(parts))]
        return left + between.join(box.center(size) for box in boxes) + right

    lines, rule = [], ["─" * size] * across
    for k, row in enumerate(blocks):
        lines.append(ruled("├", "┼", "┤", rule) if k else ruled("┌", "┬", "┐", rule))
        lines += [ruled("│", "│", "│", parts) for parts in zip(*row, strict=True)]
    lines.append(ruled("└", "┴", "┘", rule))
    return art(lines, [(size + 1) * k for k in range(1, across)], is_ascii)


def _stroke(down: int, right: int, pens: Sequence[Pen]) -> str:
    """Return the character of a line that has these pens, and goes so far down and right."""
    if SEAM in pens:
        return "┊" if down else "~"
    kind = pens[0].kind if pens else ""
    if not down or 3 * abs(down) < abs(right):
        return {"color": "━", "scolor": "┄"}.get(kind, "─")
    if 2 * abs(right) < abs(down):
        return "┃" if kind in ("color", "scolor") else "│"
    return "╲" if down * right > 0 else "╱"


def _line(spots: Sequence[Spot], pens: Sequence[Pen]) -> dict[Spot, str]:
    """Return the characters of a line through some spots, with elbows at its right angles."""
    if pens and pens[0].kind == "rule":  # Shading and faint borders are left out.
        return {}
    found = {}
    for (y, x), (v, u) in pairwise(spots):
        char = _stroke(v - y, u - x, pens)
        steps = max(abs(u - x if char in "─━┄~" else v - y), 1)
        for k in range(steps + 1):
            found[y + round(k * (v - y) / steps), x + round(k * (u - x) / steps)] = char
    for before, (y, x), after in zip(spots, spots[1:], spots[2:], strict=False):
        for beside, beyond in (before, after), (after, before):
            if beside[0] == y and beyond[1] == x:
                row = RIGHT if beside[1] > x else LEFT
                found[y, x] = _TURNS[row, BOTTOM if beyond[0] > y else TOP]
    return found


def _junction(routes: Sequence[Route]) -> str:
    """Return a vertex: an elbow or a diagonal if all its paths turn and none cross."""
    turns = {_TURNS.get((x.start[0], x.end[0]), "┼") if x.end else "┼" for x in routes}
    if len(turns) == 1:
        return turns.pop()
    return {frozenset("╯╭"): "╱", frozenset("╮╰"): "╲"}.get(frozenset(turns), "┼")


def _paths_alone(panel: Panel, router: Router, is_ascii: bool) -> Art:
    """Return a grid with one line for each row, and one character for each place in it."""
    words: dict[Place, str] = {}
    for line in panel.lines:
        words |= _line(line.places, [pen for pen in line.pens if not pen.is_path])
    rows = {i for (i, _), char in words.items() if char not in "│┊"}
    for place, cell in panel.cells.items():
        if isinstance(cell, Vertex):
            left, top, right, bottom = pens = star(panel, place)
            if top or bottom:
                words[place] = _junction(router.routes(pens)) if left or right else "│"
            else:
                words[place] = "─" if left or right else " "
            rows.add(place[0])
        elif isinstance(cell, Node):
            words[place] = "●"
        elif isinstance(cell, Caption):
            words[place] = _spelled(cell.label, is_ascii) + " "
        elif words.get(place) not in ("┊", "~"):
            words[place] = "─" if panel.pens(place) else " "
    columns = sorted({j for _, j in words})
    table = [[words.get((i, j), "") for j in columns] for i in sorted(rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["".join(map(str.ljust, row, widths)) for row in table]
    return art(lines, range(1, len(lines[0])), is_ascii)


def _line_numbers(panel: Panel) -> dict[int, int]:
    """Return the line of each row. Rows of a diagram have one between them, and dots one above."""
    numbers, y, drawn_above = {}, 0, False
    dots = any(isinstance(cell, Dot) for cell in panel.cells.values())
    for i, drawn in panel.rows().items():
        numbers[i] = y + 1 if drawn and (drawn_above or dots) else y
        y, drawn_above = numbers[i] + 1, drawn
    return numbers


class _Text:
    """A panel of a layout, with a spot for each place."""

    def __init__(self, panel: Panel, router: Router, is_ascii: bool) -> None:
        self.panel, self.router, self.is_ascii = panel, router, is_ascii
        self.on_lines = {line.places[0] for line in panel.lines}
        self.words = {place: self._words(place) for place in panel.cells}
        if panel.to_scale:
            self.x = {j: round(j * UNIT / _LETTER) for _, j in panel.places()}
            self.y = {i: round(i * UNIT / _LINE) for i, _ in panel.places()}
            height, width = (max(axis.values()) - min(axis.values()) for axis in (self.y, self.x))
            if (height + 1) * width > _MOST_CHARACTERS:
                raise ValueError(f"as text this picture has {height} x {width} characters; plot it")
        else:
            claims = [Claim((i, 0), j, 0, 1) for i, j in panel.bends()]
            for (i, j), words in self.words.items():
                claims += [Claim((i, y), j, max(-x, 0), x + len(word)) for y, x, word in words]
            self.x = {j: int(x) for j, x in spread(panel, claims, 2, 1).items()}
            self.y = _line_numbers(panel)

    def _words(self, place: Place) -> list[Word]:
        """Return what is written for a cell, at spots that are counted from its own."""
        cell = self.panel.cells[place]
        if isinstance(cell, Brace):
            return []
        if isinstance(cell, Look | Caption):
            word = _spelled(cell.label, self.is_ascii)
            word = self._spin(place, cell, word) if isinstance(cell, Look) else word
            return [(0, -((len(word) - 1) // 2), word)]
        note = _spelled(cell.note, self.is_ascii)
        if isinstance(cell, Crossing):
            return [(0, 0, f"╳ {note}")]
        if isinstance(cell, Dot):
            above = -1, -(len(note) // 2), note.center(len(note) + 1)
            return [above, (0, 0, "●" if note else "·")]
        if isinstance(cell, Node):
            return [(-1, 1, note), (0, 0, "●")]
        routes = self.router.routes(star(self.panel, place)) if self.router.rounded else []
        return [(-1, 1, note), (0, 0, _junction(routes))]

    def _spin(self, place: Place, spin: Look, word: str) -> str:
        """Return what stands on an edge, whose label is spelled as this word."""
        if spin.hidden:
            return ""
        neighbors = map(self.panel.cells.get, sides(place))
        left, top, right, bottom = (isinstance(cell, Vertex) for cell in neighbors)
        numbers = [str(pen.number) for pen in spin.pens]
        if spin.numbered and len(numbers) > 1:
            return "∧".join(map(":".join, zip(numbers[::2], numbers[1::2], strict=True)))
        if spin.numbered:
            return numbers[0] if left and right else word
        # Without brackets, a spin + or - would pass for a part of its line.
        is_unclear = place in self.on_lines and not (top or bottom or word.isalnum())
        return f"({word})" if left or right or is_unclear else word

    def _spot(self, place: Place) -> Spot:
        """Return the spot of a place."""
        return self.y[place[0]], self.x[place[1]]

    def _lines(self) -> Iterator[dict[Spot, str]]:
        """Yield the characters of all lines, in the order in which to write them."""
        for places, pens, fill in self.panel.lines:
            spots = list(map(self._spot, places))
            yield _line(spots, pens)
            if fill:
                yield dict.fromkeys(spots, "●")
        for (i, j), cell in self.panel.cells.items():
            y, x = self._spot((i, j))
            if isinstance(cell, Vertex):
                for edge in sides((i, j)):
                    yield _line([self._spot(edge), (y, x)], self.panel.pens(edge))
            elif isinstance(cell, Crossing):
                for down, right in product((-1, 1), repeat=2):
                    edge = i + down, j + right
                    yield {(y + down, x + right): _stroke(down, right, ())}
                    bend = self.y[i + down], x + 2 * right
                    yield _line([bend, self._spot(edge)], self.panel.pens(edge))
            elif isinstance(cell, Brace):
                start, end = (y, self.x[j - cell.reach]), (y, self.x[j + cell.reach] + 1)
                yield _line([start, end], ()) | {start: "╭", end: "╮"}

    def art(self) -> Art:
        """Return the finished text, which may be cut anywhere but inside a word."""
        characters = {spot: char for line in self._lines() for spot, char in line.items()}
        uncut: set[int] = set()
        for (i, j), words in self.words.items():
            for down, right, word in words:
                y, x = self.y[i] + down, self.x[j] + right
                characters.update({(y, x + k): char for k, char in enumerate(word)})
                uncut.update(range(x + 1, x + len(word)))
        ys, xs = (range(min(axis), max(axis) + 1) for axis in zip(*characters, strict=True))
        lines = ["".join(characters.get((y, x), " ") for x in xs) for y in ys]
        cuts = [x - xs[0] for x in xs[1:] if x not in uncut]
        return art(lines, cuts, self.is_ascii, ys[-1] - self.y[0] if 0 in self.y else None)
