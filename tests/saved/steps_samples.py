"""What the solver and the steps after it give, to be saved."""

from sage.all import QQ

import sage_metaplectic as sm


def samples():
    z, t = QQ["z", "t"].gens()
    shared = {"++++": 1, "-+-+": z, "-++-": (1 + t) * z, "+--+": 1}
    gamma = sm.VertexModel(shared | {"----": z, "+-+-": t}, z)
    delta = sm.VertexModel(shared | {"----": t * z, "+-+-": 1}, z)
    unsolvable = sm.VertexModel(shared | {"----": z, "+-+-": 2}, z)
    ice = sm.MetaplecticIwahoriIce(2, 2)
    y = QQ["y"].gen()
    inhomogeneous = sm.vertex_models.SixVertex(1, y, 2, y, 3 * y, 1).weight_table()
    columns = sm.VertexModel(
        {(b, a, d, c): x for (a, b, c, d), x in inhomogeneous.items()}, None, y
    )
    [bosons] = sm.vertex_models.HallLittlewood().solve_yang_baxter(top_spins=range(3))
    return {
        "steps-partial-matrix": bosons.matrix(),
        "steps-column-relation": columns.system("+-", None, "-+", "+-").exchange_relation(
            1, columns=True
        ),
        "steps-solutions": [gamma.solve_yang_baxter(delta), unsolvable.solve_yang_baxter()],
        "steps-partial-solutions": sm.vertex_models.HallLittlewood().solve_yang_baxter(
            top_spins=range(3)
        ),
        "steps-identification": ice.r_table().identify(),
        "steps-exchange-relations": [
            ice.system((3, 0), (1, 0)).exchange_relation(1),
            gamma.system("-+-", [{"+", "-"}, "-"], rows=[gamma, delta]).exchange_relation(1),
        ],
    }
