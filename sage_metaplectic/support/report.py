"""The report that every ``check_...`` returns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from sage.misc.latex import latex
from sage.structure.sage_object import SageObject

from .persistence import Saved, SavedWhole, restores, saved_as

_FAILURES_SHOWN = 3

#: What names a case of an identity, and the two sides in that case.
Case = tuple[dict[str, Any], SageObject, SageObject]
Cases = Iterator[Case]


def _as_latex(x: SageObject) -> str:
    """Typeset the text of an object, with code points for what plain LaTeX cannot print."""
    known = (c if c == "\n" or " " <= c <= "~" else f"[{ord(c):04X}]" for c in repr(x))
    return latex("".join(known))


@restores("Failure")
class Failure(SavedWhole, SageObject):
    """A ``case`` in which the two sides of an identity, ``left`` and ``right``, differ.

    EXAMPLES::

        sage: from sage_metaplectic.support.report import Failure
        sage: Failure({"i": 1}, 2, 3)
        i = 1
            left:  2
            right: 3
    """

    def __init__(self, case: dict[str, Any], left: Any, right: Any) -> None:
        self.case, self.left, self.right = case, left, right

    def _repr_(self) -> str:
        case = ", ".join(f"{name} = {value!r}" for name, value in self.case.items())
        return f"{case}\n    left:  {self.left}\n    right: {self.right}"

    _latex_ = _as_latex

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Failure) and self.__reduce__() == other.__reduce__()

    def __reduce__(self) -> Saved:
        return saved_as("Failure", self.case, self.left, self.right)


@restores("Report")
class Report(SavedWhole, SageObject):
    """The outcome of a check: true when it checked something and nothing failed.

    ``checked`` is the number of non-trivial cases, and ``failures`` lists those that failed.

    EXAMPLES::

        sage: from sage_metaplectic.support.report import compare_sides
        sage: compare_sides("Doubling", (({"k": k}, k + k, 2 * k) for k in range(5)))
        Doubling: holds in 4 cases
        sage: bool(compare_sides("Nothing", []))
        False
    """

    def __init__(self, statement: str, checked: int, failures: Iterable[Failure] = ()) -> None:
        self.statement, self.checked, self._failures = statement, checked, tuple(failures)

    @property
    def failures(self) -> list[Failure]:
        """A new list of the cases that failed.

        EXAMPLES::

            sage: from sage_metaplectic.support.report import compare_sides
            sage: [x.case for x in compare_sides("Squares", [({"k": 3}, 9, 6)]).failures]
            [{'k': 3}]
        """
        return list(self._failures)

    def __bool__(self) -> bool:
        return self.checked > 0 and not self._failures

    def _repr_(self) -> str:
        cases = f"{self.checked} case{'' if self.checked == 1 else 's'}"
        if not self.failures:
            return f"{self.statement}: " + (f"holds in {cases}" if self else "nothing to check")
        lines = [f"{self.statement}: FAILS in {len(self.failures)} of {cases}"]
        lines += map(repr, self.failures[:_FAILURES_SHOWN])
        if len(self.failures) > _FAILURES_SHOWN:
            lines.append("... see .failures for the rest")
        return "\n".join(lines)

    _latex_ = _as_latex

    def __eq__(self, other: object) -> bool:
        if isinstance(other, bool):
            return bool(self) is other
        return isinstance(other, Report) and self.__reduce__() == other.__reduce__()

    def __reduce__(self) -> Saved:
        return saved_as("Report", self.statement, self.checked, self.failures)


def compare_sides(statement: str, cases: Iterable[Case]) -> Report:
    """Return the report on an identity, from each ``(case, left, right)``; 0 = 0 does not count."""
    checked, failures = 0, []
    for case, left, right in cases:
        if left or right:
            checked += 1
            if left != right:
                failures.append(Failure(case, left, right))
    return Report(statement, checked, failures)


def join_reports(statement: str, reports: Iterable[Report]) -> Report:
    """Return one report for all the cases of several."""
    parts = list(reports)
    failures = [failure for part in parts for failure in part.failures]
    return Report(statement, sum(part.checked for part in parts), failures)
