"""Tables that go into papers."""

import pickle
import shutil
import subprocess

import pytest
from sage.all import html, latex

from sage_metaplectic import MetaplecticCover

G = MetaplecticCover("GL3", 3)
WEIGHTS = [(0, 0, 0), (2, 1, 0), (4, 1, 0), (0, 1, 0)]


def tables():
    phi, H = G.spherical_whittaker_function(), G.p_part((2, 1))
    yield from (H.table(), H.specialize(residue_field=19).table())
    yield from (phi.table(WEIGHTS), phi.table(WEIGHTS[:2], residue_field=7), phi.table([]))
    yield G.whittaker_function([1]).table(WEIGHTS, w_prime=[1], z=[1, 2, 3.0], v=4, g={1: 2})
    yield MetaplecticCover("B3", 2).p_part().table()
    yield phi.table([(k, 0, 0) for k in range(12)])
    yield MetaplecticCover("GL1", 2).p_part().table()


def test_a_table_of_values_is_a_dictionary():
    phi = G.spherical_whittaker_function()
    values = phi.table(WEIGHTS)
    assert isinstance(values, dict)
    assert values == {la: phi(la) for la in WEIGHTS}
    assert repr(values) == repr(dict(values))
    assert str(html(values)).count("<tr") == 5
    assert f"${latex((0, 1, 0))}$ & $0$" in latex(values)


def test_latex_survives_saving():
    for table in tables():
        assert latex(pickle.loads(pickle.dumps(table))) == latex(table)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_tables_fit_on_the_page(tmp_path):
    body = "\n\n\\noindent".join(str(latex(table)) for table in tables())
    source = rf"\documentclass{{article}}\begin{{document}}\noindent{body}\end{{document}}"
    (tmp_path / "tables.tex").write_text(source)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tables.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log
