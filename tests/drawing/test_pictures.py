"""Pictures of boundaries, tables, equations and users' models, and their limits."""

import json
import re
import subprocess
import sys

import pytest
from sage.all import QQ, ascii_art, latex, plot, polygens, save, unicode_art

from sage_metaplectic import MetaplecticIwahoriIce, RMatrix, TokuyamaIce, VertexModel
from sage_metaplectic.drawing.support import p_part_picture

AWKWARD = [
    *["a_1", "%", "$", r"\input", r"\input{missing}", "$x^$", "}", "{", "#&~^", "--", "]", "<|>"],
    *["", " ", "two\nlines", "^^5cinput", "é", "α", "↑", "\u0416", None, (), ("+", "-"), (1, "%")],
]


def six_vertex():
    z, y, t = polygens(QQ, "z, y, t")
    weights = {"++++": 1, "----": z * y, "+-+-": t, "-+-+": z * y, "-++-": (1 + t) * z * y}
    return VertexModel(weights | {"+--+": 1}, z, y)


def awkward_state():
    model = VertexModel({(AWKWARD[0], spin, AWKWARD[0], spin): 1 for spin in AWKWARD})
    [state] = model.system(top=AWKWARD, left=AWKWARD[:1])
    return state


def gallery():
    ice, own = MetaplecticIwahoriIce(3, 3), six_vertex()
    c1, c2, _, w0, *_ = ice.horizontal_spins()
    [state] = ice.system((4, 2, 0), (1, 0, 2), [1, 2])
    return [
        *(state.fuse(fusion).picture(weights=True) for fusion in ("monochrome", "color", "full")),
        state.picture(inner_spins=False),
        ice.system((4, 2, 0)).picture(),
        ice.picture((2, 1)),
        MetaplecticIwahoriIce(2, 2, "color").picture(),
        MetaplecticIwahoriIce(2, 1).r_table().picture(),
        ice.yang_baxter_picture(),
        ice.yang_baxter_picture((c1, c2, 0, c1, c2, 0)),
        ice.r_table().yang_baxter_picture((c1, w0, c2, c1, w0, c2)),
        own.system("-+-", "--", "+++", "++")[0].picture(weights=True, paths="-"),
        own.fuse(2).picture(paths="-"),
        awkward_state().picture(),
        p_part_picture({(0, 0): 1, (1, 2): 1 / polygens(QQ, "v")[0]}),
    ]


def test_tikz_compiles_with_nothing_but_tikz(pdflatex):
    body = "\n\n".join(map(latex, gallery()))
    log = pdflatex(
        rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    )
    assert "Missing character" not in log
    assert "Font Warning" not in log


def test_a_standalone_file_compiles(pdflatex, tmp_path):
    save(awkward_state().picture(), str(tmp_path / "state.tex"), scale=0.5)
    assert "(1 page" in pdflatex((tmp_path / "state.tex").read_text()).replace("\n", "")


@pytest.mark.filterwarnings("error")
def test_every_picture_renders_without_latex(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    for picture in gallery():
        picture.save(tmp_path / "picture.png", dpi=40)
        assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")
        assert "".join(ascii_art(picture)).isascii()
        assert len({len(line) for line in unicode_art(picture)}) == 1


def test_labels_stay_text():
    state = awkward_state()
    code = latex(state)
    assert r"\input" not in code
    assert "^^" not in code
    assert not re.search(r"(?<!\\)%", code)
    assert r"{a\texttt{\symbol{95}}1}" in code
    assert all(label in list(unicode_art(state))[1] for label in AWKWARD[:12])
    [primitive] = state.plot()
    labels = [shape.label for shape in primitive.shapes if hasattr(shape, "label")]
    assert {(text, None) for text in AWKWARD[:12]} <= set(labels)


def test_more_than_eight_colors_differ_by_their_labels():
    state = MetaplecticIwahoriIce(11, 12, "full").system(range(11, 0, -1)).ground_state()
    assert re.findall(r"=c(\d+)", "".join(ascii_art(state))) == [str(11 - i) for i in range(11)]
    assert re.findall(r" w(\d+)", "".join(ascii_art(state))) == [str(11 - i) for i in range(11)]
    assert "{$11$}" in latex(state)


def test_weights_stand_at_their_vertices():
    state = six_vertex().system("-+-", "--", "+++", "++")[0]
    lines = list(ascii_art(state.picture(weights=True)))
    assert lines[0].split() == ["y1", "y2", "y3"]
    read = [[part.strip() for part in line.split("|")[1:]] for line in lines[2:8:4]]
    assert read == [list(map(str, row)) for row in state.vertex_weights()]


def test_a_boundary_shows_only_its_spins():
    system = six_vertex().system(top="-+", right="-")
    assert [line.rstrip() for line in ascii_art(system)] == [
        "     y1  y2",
        "     -   +",
        "     |   |",
        "z1 --+---+-(-)",
        "     |   |",
        "     |   |",
    ]


def test_a_table_has_each_weight_under_its_spins():
    table = MetaplecticIwahoriIce(2, 2).r_table()
    boxes = [line.split("|")[1:-1] for line in ascii_art(table.picture()) if line[0] == "|"]
    read = {}
    for k in range(0, len(boxes), 6):
        for top, _, _, _, bottom, weight in zip(*boxes[k : k + 6], strict=True):
            if weight.strip():
                (nw, ne), (sw, se) = top.split(), bottom.split()
                read[sw, nw, ne, se] = weight.strip()
    assert read == {tuple(map(str, key)): str(weight) for key, weight in table.items()}


def side_weights(picture):
    """Return the sum of the weights drawn on each side, and the sign between them."""
    totals, sign = [[], []], None
    for panel in (panel.cells for row in picture._layout.panels for panel in row):
        if len(panel) > 1:
            totals[sign is not None] += [c.label.text for (i, _), c in panel.items() if i == 3]
        elif panel[0, 0].label.text in ("=", "!="):
            sign = panel[0, 0].label.text
    ring = QQ["z1, z2, z3, t, y1"]
    return sum(map(ring, totals[0])), sign, sum(map(ring, totals[1]))


def test_an_equation_shows_the_sides_of_a_failure():
    model = six_vertex()
    [good] = model.solve_yang_baxter()
    bad = RMatrix({**good, tuple("+--+"): 7})
    for report, draw in [
        (model.check_yang_baxter(bad), lambda f, R: model.yang_baxter_picture(f, R=R)),
        (bad.check_yang_baxter(), lambda f, R: R.yang_baxter_picture(f)),
    ]:
        assert report.failures
        for failure in report.failures:
            left, sign, right = side_weights(draw(failure, bad))
            ring = QQ["z1, z2, z3, t, y1"]
            assert (left, sign, right) == (ring(str(failure.left)), "!=", ring(str(failure.right)))
            assert side_weights(draw(failure, good))[1] == "="


def test_ice_uses_the_next_columns_r_matrix():
    ice = MetaplecticIwahoriIce(2, 2)
    c1, c2, *_ = ice.horizontal_spins()
    for column in ice.columns():
        text = repr(ice.yang_baxter_picture((c1, c2, 0, c2, c1, 0), column))
        assert "R'" in text
        assert "!=" not in text


def test_a_wide_state_keeps_its_ends():
    state = TokuyamaIce(2).system((4999, 0)).ground_state()
    numbers = next(iter(ascii_art(state))).split()
    assert numbers == [str(k) for k in [*range(4999, 4987, -1), *range(11, -1, -1)]]
    assert latex(state).count(r"\cdots") == 2
    window = state.picture(columns=[2000, 2001, -1])
    assert next(iter(ascii_art(window))).split() == ["2999", "2998", "0"]
    with pytest.raises(ValueError, match="columns=range"):
        state.picture(columns=range(5000))
    with pytest.raises(ValueError, match="TeX stops"):
        state.tikz(columns=range(1000))


def test_a_huge_table_is_refused_and_still_prints():
    model = MetaplecticIwahoriIce(5, 5, "full")
    with pytest.raises(ValueError, match="not fused"):
        model.plot()
    assert list(ascii_art(model)) == [repr(model)]


def test_bad_options():
    state = TokuyamaIce(2).system((1, 0))[0]
    for error, message, call in [
        (TypeError, "wieghts", lambda: state.plot(wieghts=True)),
        (ValueError, "each entry of columns", lambda: state.picture(columns=[2])),
        (ValueError, "at least one", lambda: state.picture(columns=[])),
        (ValueError, "paths", lambda: state.picture(paths=[1])),
        (ValueError, "scale", lambda: state.tikz(scale=0)),
        (TypeError, "scale", lambda: state.tikz(scale="2]")),
        (ValueError, r"'\.tex'", lambda: state.picture().save("state.doc")),
        (ValueError, "R must be given", lambda: six_vertex().yang_baxter_picture("++++++")),
        (
            ValueError,
            "top must be",
            lambda: six_vertex().yang_baxter_picture("++x+++", R={"++++": 1}),
        ),
        (ValueError, "column", lambda: six_vertex().picture(column=1)),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_sages_plot_passes_its_options():
    state = TokuyamaIce(2).system((1, 0))[0]
    assert len(plot(state, weights=True)[0].shapes) == len(plot(state)[0].shapes) + 4


NOTEBOOK = """
import json, sys
from sage_metaplectic import *
plotting = "matplotlib" in sys.modules
from sage.repl.interpreter import SageNotebookInteractiveShell
from sage.repl.rich_output import get_display_manager
from sage.repl.display.formatter import SageDisplayFormatter
from sage.repl.rich_output.backend_ipython import BackendIPythonNotebook
from IPython.core.formatters import DisplayFormatter

system = TokuyamaIce(2).system((1, 0))
shown = {"plotting": plotting, "python": sorted(DisplayFormatter().format(system[0])[0])}
manager = get_display_manager()
manager.switch_backend(BackendIPythonNotebook(), shell=SageNotebookInteractiveShell())
for text in (None, "latex", "unicode_art"):
    manager.preferences.text = text
    for name, x in {"state": system[0], "system": system}.items():
        shown[f"{name} {text}"] = "image/png" in SageDisplayFormatter().format(x)[0]
print(json.dumps(shown))
"""


def test_a_notebook_shows_a_state_as_an_image():
    run = subprocess.run(
        [sys.executable, "-c", NOTEBOOK], capture_output=True, text=True, timeout=120, check=False
    )
    assert run.returncode == 0, run.stderr
    assert json.loads(run.stdout.splitlines()[-1]) == {
        "plotting": False,
        "python": ["image/png", "text/plain"],
        "state None": True,
        "system None": False,
        "state latex": True,
        "system latex": True,
        "state unicode_art": False,
        "system unicode_art": False,
    }
