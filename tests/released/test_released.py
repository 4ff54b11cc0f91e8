"""What programs written against a release rely on: orders, class paths and old pickles."""

import json
import runpy
from importlib import import_module
from pathlib import Path

import pytest
from sage.all import load

import sage_metaplectic as sm

HERE = Path(__file__).parent
ORDERS = runpy.run_path(str(HERE / "orders.py"))

PATHS = """
    drawing.picture.Picture lattice.ice.Ice lattice.ice_states.IceState
    lattice.ice_systems.IceSystem lattice.r_matrices.LabelledMatrix lattice.states.State
    lattice.systems.System rings.element.GaussPolynomial rings.fraction_field.GaussFraction
    rings.fraction_field.GaussFractionField rings.laurent.GaussLaurentPolynomial
    roots.functionals.WhittakerFunctional roots.functionals.WhittakerFunctionals
    roots.weight.Weight roots.weight_lattice.WeightLattice roots.weyl_group.WeylGroupElement
    support.report.Failure support.report.Report whittaker.functions.WhittakerFunction
    whittaker.macdonald_field.MacdonaldCoefficient whittaker.macdonald_field.MacdonaldField
    whittaker.operators.DemazureWhittakerOperators whittaker.p_part.PPart
    whittaker.vectors.WhittakerVector
""".split()

EXPORTS = {
    "lattice": """Color DrinfeldTwist IwahoriIce MetaplecticIce MetaplecticIwahoriIce
        PerkSchultzRMatrix QuantumAffineSuperalgebra RMatrix Scolor TokuyamaIce VertexModel""",
    "rings": "GaussLaurentRing GaussSumRing ResidueField",
    "roots": "RootDatum kazhdan_patterson_form savin_form",
    "support": "memory_budget partial_results restore set_memory_budget",
    "theorems": """check_averaged_operators check_functional_equations
        check_intertwiner_relations check_main_theorem check_r_matrix_dictionary""",
    "whittaker": "MetaplecticCover MetaplecticMacdonaldPolynomials",
}


def test_the_order_of_states():
    released = json.loads((HERE / "orders.json").read_text())
    for name, system in ORDERS["systems"]():
        assert ORDERS["digest"](system) == released.pop(name), name
        ranks, first = ORDERS["sample"](system)
        assert [system.rank(system[k]) for k in ranks] == ranks, name
        assert first == system[: len(first)], name
    assert not released


@pytest.mark.parametrize("path", PATHS)
def test_class_paths(path):
    module, name = path.rsplit(".", 1)
    found = getattr(import_module(f"sage_metaplectic.{module}"), name)
    assert isinstance(found, type) and found.__name__ == name
    assert eval(path, vars(sm)) is found


@pytest.mark.parametrize("subpackage", EXPORTS)
def test_exports(subpackage):
    names = {}
    exec(f"from sage_metaplectic.{subpackage} import *", names)
    for name in EXPORTS[subpackage].split():
        assert names[name] is getattr(sm, name)


def test_a_saved_translation_names_a_private_method():
    G = sm.MetaplecticCover("GL2", 3)
    z1, z2 = G.laurent_ring().gens()
    translation = load(str(HERE / "translation.sobj"))
    assert translation(z2) == z2 / z1**3
    assert translation(G.whittaker_vectors()(z2)) == G.whittaker_vectors()(z2 / z1**3)
