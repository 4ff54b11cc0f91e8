"""A report cannot be talked out of its failures, and its LaTeX keeps a user's text as text."""

from sage.all import latex

from sage_metaplectic.support.report import compare_sides


def test_failures_is_a_new_list_each_time():
    report = compare_sides("Squares", [({"k": 3}, 9, 6)])
    report.failures.clear()
    assert not report and len(report.failures) == 1 and "FAILS" in repr(report)


def test_latex_escapes_every_character():
    report = compare_sides("50% of it", [({"spin": "中\\input{x}"}, 1, 2)])
    for x in (report, report.failures[0]):
        assert latex(x).isascii() and "[4E2D]" in latex(x) and "\\input" not in latex(x)
    assert "50%" not in latex(report)
