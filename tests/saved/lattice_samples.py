"""Objects of the lattice models, to be saved."""

from sage.all import QQ

import sage_metaplectic as sm


def samples():
    ice = sm.MetaplecticIwahoriIce(3, 3)
    system = ice.system((4, 2, 0), (1, 0, 2), [2, 3, 1])
    z, t = QQ["z", "t"].gens()
    six = ["++++", "----", "+-+-", "-+-+", "-++-", "+--+"]
    model = sm.VertexModel(dict(zip(map(tuple, six), [1, z, t, z, z + z * t, 1], strict=True)), z)
    own = model.system(top="--", right="--", bottom="++", left="++")
    small = sm.MetaplecticIwahoriIce(2, 2, "full")
    return {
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
    }
