"""Retaining walls and quays as offices design them."""

import json
import math

import numpy as np

from mechanics.earth_pressure import Backfill, heel_thrust
from mechanics.ground import Layer, Section, Soil
from mechanics.slip import Circle, Search, Slope, StripLoad, stability, yielding
from studies.document import Document
from studies.files import Folder
from studies.validation import validate
from tests.mechanics.earth_pressure.plain_cohesive import CrackedWall, rankine_bell
from tests.mechanics.earth_pressure.test_layered import PROFILES, fill_of
from tests.studies.models.runs import outputs_of
from tests.verification.checks import PUBLISHED, Check, slow

BOOKS = json.loads((PUBLISHED / "walls" / "textbook.json").read_text(encoding="utf-8"))


def _solved(model):
    """Return a model's outputs, and its loads by name."""
    study = validate(Document(text="", data={"model": model}, folder=Folder(".")))
    model, batch = study.at_means()
    outputs = {name: float(each[0]) for name, each in model.evaluate(batch).outputs.items()}
    return outputs, model.details(batch)


def _tan(degrees):
    return math.tan(math.radians(degrees))


def _soil(given):
    return {"cohesion": 0} | {
        key: given[key] for key in ("unit_weight", "cohesion", "friction_angle") if key in given
    }


def _cantilever(book, base_friction, **wall):
    given, fill = book["wall"], book["fill"]
    sizes = {key: given[key] for key in ("height", "heel", "base_thickness", "unit_weight")}
    stem = given.get("stem") or given["stem_bottom"]
    sizes |= {"stem_thickness": stem, "toe": given["base_width"] - given["heel"] - stem}
    model = {
        "kind": "cantilever-wall",
        "method": "rankine",
        "thrust_height": "centroid",
        "wall": sizes | {"base_friction": base_friction} | wall,
        "backfill": {
            "soil": "fill",
            "surface": [[0, 0], [100, 100 * _tan(fill.get("slope_degrees", 0))]],
        },
        "soils": {"fill": _soil(fill)},
    }
    if ground := book.get("foundation"):
        model["soils"]["ground"] = _soil(ground)
        model["foundation"] = {"soil": "ground", "embedment": ground["embedment"]}
    return model


def _rows(name, published, ours, names):
    for key, output in names.items():
        yield Check(f"{name}: {key.replace('_', ' ')}", published[key], ours[output], 0.01)


def textbook_walls():
    """Four textbook walls, each at second hand.

    Das's cantilever (Principles of Foundation Engineering, 7th edition, example 8.1) and gravity
    wall, Craig's cantilever (Soil Mechanics), and the T-wall of the Joint Research Centre's
    Eurocode 7 worked examples (JRC 85029, A.4) in design approach 2*. The last two leave the
    surcharge off the heel.
    """
    book = BOOKS["das-cantilever"]
    model = _cantilever(book, _tan(20 * 2 / 3), top_thickness=0.5, base_adhesion=40 * 2 / 3)
    model["foundation"] |= {"method": "das", "depth_factors": True, "pressure": "peak"}
    ours, details = _solved(model | {"passive": {"share": 1}})
    ours |= {f"{p}_moment": float(details[f"load_{p}"].sum()) for p in ("restoring", "overturning")}
    names = {key: key for key in book["published"]} | {"passive_thrust": "passive_resistance"}
    yield from _rows("Das's cantilever", book["published"], ours, names)
    yield from _gravity_wall(BOOKS["das-gravity"])
    book = BOOKS["craig-cantilever"]
    model = _cantilever(book, _tan(27), bearing_capacity=250)
    behind_heel = {"from": book["wall"]["heel"], "to": 100}
    model["backfill"]["strips"] = [{"pressure": book["fill"]["surcharge"], **behind_heel}]
    yield from _rows("Craig's", book["by_hand"], _solved(model)[0], {k: k for k in book["by_hand"]})
    yield from _t_wall(BOOKS["jrc-t-wall"])


def _gravity_wall(book):
    wall = {"face": [[0, 0], [6.5 * _tan(15), 6.5]]}
    backfill = {"layers": [{"soil": "fill"}], "wall_friction_angle": 21.33}
    model = {"kind": "curved-wall", "method": "port-standard", "wall": wall, "backfill": backfill}
    model["soils"] = {"fill": _soil(book["fill"]), "ground": _soil(book["foundation"])}
    names = {key: key for key in ("horizontal_thrust", "vertical_thrust")}
    yield from _rows("Das's gravity wall", book["published"], _solved(model)[0], names)
    toe = 6.5 * _tan(15) - 3.5
    wall |= {"front": [[-0.6, 0], [-0.87, 5.7], [toe, 5.7], [toe, 6.5]], "unit_weight": 23.58}
    wall |= {"base_friction": _tan(16), "base_adhesion": 20}
    model |= {"foundation": {"soil": "ground", "embedment": 1.5}, "passive": {"share": 1}}
    ours = _solved(model)[0]
    cause = (
        "The companion takes Ka as 0.424, 5 % above Coulomb's. The stem's top and front are not in "
        "the source at hand, and are from memory."
    )
    yield Check("Das's gravity wall: moment ratio", 2.53, ours["moment_ratio"], cause=cause)
    yield Check("Das's gravity wall: sliding factor", 2.7, ours["sliding_factor"], cause=cause)


def _t_wall(book):
    published, factors = book["published"], book["factors_DA2star"]
    model = _cantilever(book, _tan(30))
    model["backfill"]["strips"] = [{"pressure": 5, "from": 2.25, "to": 100}]
    names = {key: key for key in ("thrust", "horizontal_load", "vertical_load")}
    yield from _rows("JRC", published, _solved(model)[0], names)
    weaker = _cantilever(book, _tan(30))
    weaker["soils"]["fill"]["friction_angle"] = math.degrees(math.atan(_tan(32.5) / 1.25))
    K = _solved(weaker)[0]["thrust"] / (19 * (6.8 + 2.25 * _tan(20)) ** 2 / 2)
    yield Check("JRC: Ka with tan φ over 1.25", published["Ka_design_M2"], K, 0.01)
    given = {"permanent_unfavourable": factors["permanent"], "variable": factors["variable"]}
    ours, details = _solved(model | {"load_factors": given | {"apply_to": "effects"}})
    checks = dict(
        zip(details["load_check_name"].values, details["load_factor"].values.T, strict=True)
    )
    V = float(details["load_vertical"].values @ checks["bearing_factor"])
    yield Check(
        "JRC: design horizontal", published["design_horizontal"], ours["horizontal_load"], 0.01
    )
    yield Check("JRC: design vertical", published["design_vertical"], V, 0.01)
    net = (details["load_overturning"] - details["load_restoring"]).values * checks["moment_ratio"]
    yield Check("JRC: net design overturning moment", 332.5, net[net > 0].sum(), 0.01)
    toppling, cause = net[net > 0].sum() / -net[net < 0].sum(), "The report prints two figures."
    yield Check(
        "JRC: toppling, from the listed loads",
        published["toppling_utilisation"],
        toppling,
        cause=cause,
    )
    cause = (
        "The report takes the thrust's vertical part off the overturning moment, as the row above "
        "does. moment_ratio adds it to the restoring one, as Das does."
    )
    yield Check("JRC: toppling, as 1/moment_ratio", 0.32, 1 / ours["moment_ratio"], cause=cause)
    used = factors["bearing"] / ours["bearing_factor"]
    by_hand = 716.9 * 1.4 / (3.064 * (15.2 * 24.58 * 0.6192**2 + 9.5 * 3.064 * 30.05 * 0.6192**3))
    yield Check("JRC: bearing utilisation, Annex D by hand on its loads", by_hand, used, 0.002)
    cause = (
        "Not found: the report's working is not at hand, and its loads give the row above. The "
        "tests of the program XC note slips in this example, and get 0.84 with depth factors."
    )
    yield Check("JRC: bearing utilisation", published["bearing_utilisation"], used, cause=cause)


def rankine_and_bell():
    """Rankine's and Bell's diagram.

    Cohesive and layered fill by two wedges, beside Rankine's and Bell's diagram summed by hand.

    The wall is 7 m high, with a surcharge of 15 kPa and water 3.5 m down.
    """
    for name, layers in PROFILES.items():
        ours = heel_thrust(fill_of(layers, surcharge=15, water_level=3.5), 7.0, 8.0)
        force, height = rankine_bell(7, layers, 15, 3.5)
        yield Check(f"{name}: thrust (kN/m)", force, ours.horizontal[0], 0.001)
        yield Check(f"{name}: its height (m)", height, ours.height[0], 0.001)


@slow
def cohesive_wedges():
    """Cohesive wedges.

    Two cohesive wedges with a crack, beside a plain search over polygons.

    The wall is 7 m high, and the ground rises by 2 m in 6.
    """
    for heel, c, phi, k in ((0.5, 8, 25, 0), (1.5, 8, 25, 0.1), (5, 5, 30, 0.1), (1, 30, 5, 0)):
        plain = CrackedWall([(0, 7), (6, 9)], heel, c, phi, phi * 2 / 3, seismic=k, water=2.0)
        soil = Soil(unit_weight=19, cohesion=c, friction_angle=phi)
        fill = Backfill(soil=soil, surface=[(0, 0), (6, 2)], water_level=2.0)
        ours, case = (
            heel_thrust(fill, 7.0, heel, "two-wedge", k),
            f"heel {heel} m, c {c}, φ {phi}, k {k}",
        )
        horizontal, vertical = plain.two_wedges()
        yield Check(f"{case}: horizontal (kN/m)", horizontal, ours.horizontal[0], 0.001)
        yield Check(f"{case}: vertical (kN/m)", vertical, ours.vertical[0], 0.001, 0.01)


def quay_as_a_slope(k, loads=(), **more):
    """Return the example `quay-on-mound` drawn by hand, with x and heights from its toe."""

    def soil(weight, c, phi, saturated=None):
        return Soil(
            unit_weight=weight, saturated_unit_weight=saturated, cohesion=c, friction_angle=phi
        )

    layers = (
        Layer(soil(18, 0, 30), [[14, 13.5], [90, 13.5]]),
        Layer(soil(18, 0, 40, 20), [[14, 11.5], [90, 11.5]]),
        Layer(soil(21, 5e4, 0), [[0, 1], [1, 1], [1, 13.5], [14, 13.5]]),
        Layer(soil(20.1, 20, 35), [[-12, -3], [-6, 0], [90, 0]]),
        Layer(soil(20.1, 0, 38), [[-80, -3], [90, -3]]),
        Layer(soil(21, 0, 42), [[-80, -9], [90, -9]]),
    )
    section = Section(layers, -40, [[1, 10], [14, 10.6]], 10.1)
    return Slope(section, (StripLoad(1, 90, 10), *loads), k, **more)


def overall():
    """A quay's overall stability.

    A quay's overall stability, beside the same section drawn by hand as a slope.

    The last row is the least of 81 circles through the heel, on a grid of centres about that one.
    """
    ours = outputs_of("quay-on-mound", {"loads": []}, ("record",))
    slope, search = quay_as_a_slope(0.1), Search(entry=(14, 90), exit=(-80, 0))
    critical = stability(slope, search)
    yield Check("safety factor", critical.safety_factor[0], ours["overall_factor"], 0.002)
    k = yielding(slope, search).coefficient[0]
    yield Check("yield coefficient", k, ours["overall_yield_coefficient"], 0.005)
    x, y = critical.centre[0]
    least = min(
        stability(slope, Circle(a, b, math.hypot(a - 14, b) + 1e-6)).safety_factor[0]
        for a in x + np.linspace(-4, 4, 9)
        for b in y + np.linspace(0, 8, 9)
    )
    yield Check("safety factor, on a grid", least, ours["overall_factor"], 0.002)


CASES = [textbook_walls, rankine_and_bell, cohesive_wedges, overall]
