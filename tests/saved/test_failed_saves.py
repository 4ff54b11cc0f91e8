"""A save that fails leaves the file as it was."""

from pickle import PicklingError

import pytest
from sage.all import QQ, load, polygen, save

from sage_metaplectic import Caps, RMatrix, VertexModel


class Refusing:
    """A spin whose pickling raises this error."""

    def __init__(self, error):
        self.error = error

    def __reduce__(self):
        raise self.error("not this one")


def holders(s):
    """Return the kinds of object that hold a user's spin."""
    z = polygen(QQ, "z")
    model = VertexModel({(s,) * 4: 2 * z}, z)
    system = model.system(rows=2, columns=2)
    R = RMatrix({(s,) * 4: 1})
    wrong = RMatrix({(s,) * 4: 1, (s, "+", s, s): 1})
    two_spins = VertexModel({(s,) * 4: z, ("+", s, "+", s): 1}, z)
    return {
        "model": model,
        "fused": model.fuse(2),
        "system": system,
        "state": system.first(),
        "R": R,
        "matrix of R": R.matrix(),
        "transfer matrix": model.transfer_matrix(2, periodic=True),
        "solutions": model.solve_yang_baxter(),
        "relation": system.exchange_relation(1),
        "report": two_spins.check_yang_baxter(wrong),
        "caps": Caps({(s, s): 1}),
    }


@pytest.mark.parametrize("error", [AttributeError, RuntimeError, TypeError, PicklingError])
def test_an_unpicklable_spin_destroys_no_file(error, tmp_path):
    path, destroyed = str(tmp_path / "keep.sobj"), []
    for name, x in holders(Refusing(error)).items():
        save("earlier work", path)
        with pytest.raises((PicklingError, error), match="not this one"):
            save(x, path)
        if not (tmp_path / "keep.sobj").stat().st_size or load(path) != "earlier work":
            destroyed.append(name)
    assert not destroyed
