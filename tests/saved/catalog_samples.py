"""Entries of the catalog, to be saved."""

from sage.all import QQ

from sage_metaplectic import vertex_models as models


def samples():
    z = QQ["z"].gen()
    entries = [
        models.SixVertex(1, z, 2, z, spectral_parameter=z),
        models.Schur(factorial=True),
        models.HallLittlewood(),
        models.LLT(2),
        models.DemazureAtoms(3),
        models.DemazureCharacters(2),
        models.PipeDreams(3),
        models.BumplessPipeDreams(2),
        models.GammaIce(2),
        models.DeltaIce(3),
    ]
    return {
        "catalog-entries": entries,
        "catalog-specialized": models.HallLittlewood().specialize(t=0),
        "catalog-stochastic": models.StochasticSixVertex(QQ(1) / 3, 1000),
        "catalog-system": models.SymplecticIce(3).standard_system((1, 0)),
    }
