import numpy as np
import pytest
import shapely
from scipy import sparse

from mechanics.seepage import flow_domain, steady_flow
from mechanics.seepage.elimination import Pair, solve, sparsity_of
from mechanics.seepage.flow import stream_function
from tests.mechanics.seepage import problems

GROUND = np.array([[0, 0], [10, 0], [30, 10], [36, 10], [56, 0], [70, 0]], dtype=float)
CORE = [[27, 0], [32, 9], [34, 9], [39, 0]]


def zoned(core=CORE, heads=(GROUND[:3], GROUND[4:]), faces=(GROUND[3:5],), turn=(1, 1)):
    shell, core = shapely.Polygon(GROUND[1:5]), shapely.Polygon(core)
    zones = shapely.transform([shell - core, core, shapely.box(0, -5, 70, 0)], lambda p: p * turn)
    heads, faces = ([np.array(line) * turn for line in each] for each in (heads, faces))
    return flow_domain(list(zones), (GROUND * turn)[:: int(np.sign(turn[0]))], heads, faces, 1000)


@pytest.fixture(scope="module")
def dam():
    return zoned()


def permeability(domain, *values):
    return np.array(values or (1e-4, 1e-7, 1e-6))[domain.mesh.regions]


def test_elimination_solves_what_lapack_does():
    cells, random = problems.rectangular_dam(elements=100).mesh.cells, np.random.default_rng(0)
    pattern, entries = sparsity_of(cells)
    matrix = np.bincount(entries.ravel(), (random.random(entries.shape) + 3 * np.eye(3)).ravel())
    x = random.random(cells.max() + 1)
    dense = sparse.csr_array((matrix, pattern.columns, pattern.starts)).toarray()
    expected = np.linalg.solve(dense, x)
    solve(pattern, matrix, np.empty(len(pattern.later), Pair), np.zeros(len(x), Pair), 0 * x, x)
    assert x == pytest.approx(expected)


def test_still_water_is_hydrostatic(dam):
    flow, places = steady_flow(dam, [6, 6], permeability(dam)), np.array([[33, 2], [45, 5.0]])
    assert flow.discharge == flow.exit_gradient(1.0)[0] == 0
    assert flow.pressure_head_at(places) == pytest.approx([4, 1])
    assert flow.water_table()[:, 1] == pytest.approx(6)


def test_a_mirrored_dam_has_the_same_flow(dam):
    other = zoned(turn=(-1, 1))
    flows = [steady_flow(each, [8, 1], permeability(each)) for each in (dam, other)]
    assert flows[0].discharge == pytest.approx(flows[1].discharge, rel=0.01)
    places = np.array([[33, 3], [45, -2], [20, 2.0]])
    expected = flows[0].pressure_head_at(places)
    assert flows[1].pressure_head_at(places * [-1, 1]) == pytest.approx(expected, abs=0.05)


def test_anisotropy_is_a_change_of_horizontal_scale(dam):
    narrow = zoned(turn=(0.5, 1))
    layered = steady_flow(dam, [8, 1], 2 * permeability(dam), permeability(dam) / 2)
    expected = steady_flow(narrow, [8, 1], permeability(narrow))
    assert layered.discharge == pytest.approx(expected.discharge, rel=0.02)


def test_the_discharge_rises_smoothly_as_the_shore_passes_nodes(dam):
    flows = [steady_flow(dam, [head, 0], 1.0).discharge for head in np.linspace(6, 8, 41)]
    steps = np.diff(flows)
    assert steps.min() > 0.5 * steps.mean() and steps.max() < 1.5 * steps.mean()


def test_any_soils_settle_and_lose_no_water(dam):
    random = np.random.default_rng(0)
    for _ in range(40):
        patches = np.exp(random.normal(0, random.choice([0, 1.5]), len(dam.mesh.cells)))
        k = permeability(dam, *10 ** random.uniform(-9, -3, 3)) * patches
        heads = [random.uniform(3, 9.5), random.uniform(-1, 2)]
        flow = steady_flow(dam, heads, k, k * permeability(dam, *10 ** random.uniform(-2, 0, 3)))
        assert abs(flow.inflow.sum()) < 1e-4 * flow.discharge


def test_a_tighter_core_lets_through_less_in_proportion():
    dam = problems.rectangular_dam((6.0, 4.0, 6.0))
    flows = [steady_flow(dam, [8, 0], permeability(dam, 1, k, 1)) for k in (1e-5, 1e-8)]
    assert flows[0].discharge / flows[1].discharge == pytest.approx(1000, rel=1e-3)


def test_a_face_under_a_pond_has_its_head(dam):
    partly = zoned(heads=(GROUND[:2], GROUND[4:]), faces=(GROUND[1:3], GROUND[3:5]))
    whole, part = (steady_flow(each, [8, 2], 1.0) for each in (dam, partly))
    assert np.allclose([pond[:3] for pond in part.ponds], [(2, 52, 70), (8, 0, 26)])
    assert part.discharge == pytest.approx(whole.discharge, rel=0.005)
    assert part.jump() is None and not any(pond.spills for pond in part.ponds)


def test_a_pond_above_the_crest_is_cut_off_there(dam):
    tail, reservoir = steady_flow(dam, [11, 1], 1.0).ponds
    assert reservoir.spills and reservoir.right == 30 and not tail.spills


def test_water_near_the_point_of_a_core_is_noticed(dam):
    pointed = zoned([[27, 0], [33, 8.1], [39, 0]])
    assert steady_flow(pointed, [8, 0], permeability(pointed)).leak() == pytest.approx([33, 8.1])
    assert steady_flow(pointed, [7, 0], permeability(pointed)).leak() is None
    assert steady_flow(dam, [8.9, 0], permeability(dam)).leak() is None


def test_soil_that_no_head_reaches_is_dry(dam):
    flow = steady_flow(dam, [-1, -1], 1.0)
    assert flow.discharge == 0 and (flow.pressure_head < 0).all()


def test_the_flow_lines_are_kozenys_parabolas():
    flow = steady_flow(problems.kozeny_dam(), [8.0], 1.0)
    (x, y), wet = flow.domain.mesh.nodes.T, flow.pressure_head > 0.3
    expected, found = np.sqrt(2 * (np.hypot(x, y) - x))[wet], stream_function(flow)[wet]
    assert min(np.abs(found - expected).mean(), np.abs(2 - found - expected).mean()) < 0.02


def test_a_line_off_the_outline_is_refused():
    with pytest.raises(ValueError, match=r"must lie on the section's outline; found \(45, -1\)"):
        zoned(faces=([[45, -2], [45, -1]],))
