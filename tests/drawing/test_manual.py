"""The manual's table of the paper's statements names things that exist."""

import re
from pathlib import Path

import sage_metaplectic

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs" / "paper.rst").read_text(encoding="utf-8")


def test_the_doctest_files_exist():
    named = set(re.findall(r"``([\w-]+\.rst)``", PAGE))
    assert named
    assert named <= {path.name for path in (ROOT / "doctests").iterdir()}


def test_the_methods_exist():
    ice, cover = sage_metaplectic.IwahoriIce(2), sage_metaplectic.MetaplecticCover("GL2", 2)
    owners = {"M": ice, "S": ice.system((1, 0)), "G": cover}
    owners["T"] = cover.demazure_whittaker_operators()
    named = re.findall(r"``([MSGT])\.(\w+)", PAGE)
    assert named
    assert [(x, name) for x, name in named if not hasattr(owners[x], name)] == []


def test_every_exported_check_is_listed():
    exported = {name for name in dir(sage_metaplectic) if name.startswith("check_")}
    assert set(re.findall(r"``(check_\w+)``", PAGE)) == exported
