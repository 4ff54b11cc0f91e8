"""Objects of the lattice models, to be saved."""

import sys
from types import ModuleType

from sage.all import QQ

import sage_metaplectic as sm

#: A user's own module. Files name its functions and classes, so it must be importable.
USERS_MODULE = """
from sage.all import QQ, polygens
import sage_metaplectic as sm

z, t = polygens(QQ, "z, t")

def bosons(left, m):
    return {(0, m): 1, (1, m - 1): int(m > 0)} if left == 0 else {(1, m): z, (0, m + 1): 1 - t**m}

class Scaled(sm.VertexModel):
    def __init__(self, factor):
        super().__init__({"a0a0": factor * z}, z)
        self.factor = factor

class OwnIce(sm.TokuyamaIce):
    pass
"""
if "users_models" not in sys.modules:
    sys.modules["users_models"] = ModuleType("users_models")
    exec(USERS_MODULE, vars(sys.modules["users_models"]))
users = sys.modules["users_models"]


def samples():
    ice = sm.MetaplecticIwahoriIce(3, 3)
    system = ice.system((4, 2, 0), (1, 0, 2), [2, 3, 1])
    z, t = QQ["z", "t"].gens()
    six = ["++++", "----", "+-+-", "-+-+", "-++-", "+--+"]
    model = sm.VertexModel(dict(zip(map(tuple, six), [1, z, t, z, z + z * t, 1], strict=True)), z)
    own = model.system(top="--", right="--", bottom="++", left="++")
    small = sm.MetaplecticIwahoriIce(2, 2, "full")
    caps, bosons = sm.Caps({"-+": t * z, "+-": 1}, z), sm.VertexModel.from_rule(users.bosons, z)
    capped = model.system("-+", caps, "++", [{"+": 1, "-": t}, None], parameters=[z, 1 / z])
    torus = model.system(rows=2, columns=2, periodic="both", twist=({"-": t}, None))
    bent = model.system(
        "--",
        [None, "-"],
        shape=[range(2), range(1, 2)],
        vertices={(0, 1): {"+-+-": t, "-+-+": z, "--+-": 2}},
        joins={(("bottom", 0), ("left", 0)): {"+-": z, "-+": 1}},
    )
    y = QQ["y"].gen()
    columns = sm.VertexModel({"a0a0": y, "a1a1": 2}, None, y).system(
        rows=1, column_parameters=[t, 3]
    )
    table = {(0, 1, 1): t, (1, 0, 0): 2, (1, 1, 1): 1}
    network = sm.VertexNetwork(
        [(table, ["a", 1, (2, 3)]), (table, [(2, 3), 1, "b"])],
        {"a": {0: z, 1: 1}},
        [(0, 0), (1, 2)],
    )
    given = [own.given({("h", 0, 1): {"+": t, "-": 1}}), network.given({1: 1})]
    return {
        "networks": [bent, columns, network, *given],
        "network-states": [x.first() for x in (bent, network, *given)],
        "ice": ice,
        "ice-corners": [sm.TokuyamaIce(2), sm.MetaplecticIce(2, 3), sm.IwahoriIce(2), small],
        "spins": [ice.color(2), ice.scolor(1)],
        "ice-system": system,
        "ice-state": system.first(),
        "ice-state-fused": system.first().fuse("color"),
        "ice-as-vertex-model": ice.vertex_model(),
        "r-table": small.r_table(),
        "r-matrix": small.r_matrix(),
        "drinfeld-twist": small.drinfeld_twist(),
        "perk-schultz": sm.PerkSchultzRMatrix(2, 1),
        "quantum-group": sm.QuantumAffineSuperalgebra(2, 1),
        "vertex-model": model,
        "vertex-model-fused": model.fuse(2),
        "system": own,
        "state": own.first(),
        "caps": caps,
        "shaped-systems": [capped, torus, model.system({"-+": 1, "+-": z.parent()(2)}, rows=1)],
        "shaped-states": [capped.first(), torus.last()],
        "rule-models": [bosons, bosons.specialize(t=0), bosons.system([{1, 2}], [1])],
        "subclasses": [users.Scaled(3), users.OwnIce(2)],
        "transfer-matrix": model.transfer_matrix(2, periodic=True),
    }
