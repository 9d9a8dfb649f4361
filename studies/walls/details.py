"""What is stored of a wall's stability and movement at the mean values."""

import itertools
from typing import Any

import numpy as np
import xarray as xr

from mechanics.newmark.block import sliding_history
from mechanics.walls import Stability
from mechanics.walls.stability import CHECKS, base_circles
from mechanics.walls.yielding import BEARING, MECHANISMS, OVERALL
from reliability.variables import all_described, described
from studies.records.report import record_details, sliding_details
from studies.schema.model import Batch
from studies.walls.model import Solved, StandingWall

LOADS = {
    "horizontal": ("kN/m", "horizontal"),
    "vertical": ("kN/m", "vertical"),
    "overturning": ("kN·m/m", "overturning moment"),
    "restoring": ("kN·m/m", "restoring moment"),
}
_OF_A_LOAD = ("x", "height", "horizontal", "vertical")
THE_WALL = "(the wall)"
"""Its name among the soils of a site."""
CIRCLE = {
    "x": "centre, behind the toe",
    "y": "centre, above the base",
    "radius": "radius",
    "start": "x of its rear end",
    "end": "x of its front end",
}


def stability_details(
    model: StandingWall, solved: Solved, fills: list[str], batch: Batch
) -> xr.Dataset:
    """Return each load, the base's reaction, the mechanisms, and the movement under a record.

    `fills` names the soils behind the wall, from the top down.
    """
    found = _loads(solved.state.stability).assign(_site(model, solved, fills) | _circles(solved))
    if (ground := model.foundation) is not None:
        uppermost = next(iter(model.under_base().values()))
        found["foundation_soil"] = described((), uppermost, "", "foundation soil")
        found["embedment"] = described((), ground.embedment[0], "m", "embedment")
    found["bearing_method"] = described((), model.bearing_method or "given", "", "bearing method")
    if options := _options(model):
        found["wall_option"] = described("option", options, "", "what the wall's analysis has")
    yielding, first = solved.onset.first()
    if len(solved.onset.coefficients) > 1:
        found["first_mechanism"] = described((), MECHANISMS[first[0]], "", "first to yield")
    if (record := model.record) is None:
        return found
    shaking = record_details(record, batch)
    if (k := float(yielding[0])) > 0:
        history = sliding_history(record.motions(batch).of(0), k)
        scale = solved.onset.movement(np.ones(1), solved.wall.width).displacement[0]
        moved = scale * history.velocity, scale * history.displacement
        shaking = shaking.assign(sliding_details(*moved, k))
    return shaking.assign(found)


def _options(model: StandingWall) -> list[str]:
    ground = model.foundation
    given = {
        **{key: getattr(model, key) for key in ("passive", "loads", "overall", "load_factors")},
        "depth_factors": ground and ground.depth_factors,
        "peak": ground and ground.pressure == "peak",
        "effects": model.load_factors and model.load_factors.apply_to == "effects",
        "adhesion": model.wall_table.base_adhesion is not None,
        "vertical_coefficient": model.vertical_coefficient[0] != 0,
    }
    return [key for key, each in given.items() if each]


def _loads(state: Stability) -> xr.Dataset:
    acts = [load.acts for load in state.loads.values()]
    acting = dict(itertools.compress(state.loads.items(), acts))
    columns = {
        f"load_{part}": ([np.ravel(getattr(load, part))[0] for load in acting.values()], *words)
        for part, words in LOADS.items()
    }
    pressures = [state.toe_pressure[0], state.heel_pressure[0]]
    base = {
        "base_pressure": described("edge", pressures, "kPa", "pressure at the toe and the heel"),
        "eccentricity": described((), state.eccentricity[0], "m", "eccentricity on the base"),
    }
    if state.load_factors.size:
        factors = state.load_factors[:, acts, 0].T
        base["load_factor"] = described(("load", "load_check"), factors, "", "factor on the load")
        base["load_check_name"] = described("load_check", list(CHECKS), "", "check")
    return xr.Dataset(
        all_described("load", {"load_name": (list(acting), "", "load"), **columns}) | base
    )


def _site(model: StandingWall, solved: Solved, fills: list[str]) -> dict[str, Any]:
    """Return the top of each soil, that of the wall, the water and the loads."""
    wall, site = solved.wall, model.site(solved.wall)
    bounds = model.extent(site)
    in_front = [str(model.soil_in_front())] if site.in_front() else []
    names = [*fills, *in_front, THE_WALL, *model.under_base().values()]
    tops = [line.of(0) for _, line in site.layers(bounds.left, bounds.right)]
    (x, y), layer = np.vstack(tops).T, np.arange(len(tops), dtype=float)
    points = {
        "site_x": (x, "m", "x behind the toe"),
        "site_y": (y, "m", "height above the base"),
        "site_layer": (layer.repeat(list(map(len, tops))), "", "whose top"),
    }
    found = all_described("site_point", points)
    found["site_soil"] = described("site_top", names, "", "soil")
    if (water := site.water_table()) is not None:
        shores, levels = np.transpose(water.of(0))
        sides = {
            "water_side_name": (["front", "behind"], "", "side of the wall"),
            "site_water_x": (shores, "m", "x where the water meets the wall"),
            "site_water_y": (levels, "m", "level of the water"),
        }
        found |= all_described("water_side", sides)
    if wall.loads:
        own = {name: np.ravel([getattr(each, name) for each in wall.loads]) for name in _OF_A_LOAD}
        columns = {
            "site_load_x": (own["x"] - site.toe, "m", "line load: x"),
            "site_load_y": (own["height"] + site.height, "m", "line load: height"),
            "site_load_horizontal": (own["horizontal"], "kN/m", "line load: horizontal force"),
            "site_load_vertical": (own["vertical"], "kN/m", "line load: vertical force"),
        }
        found |= all_described("line_load", columns)
    if key := wall.key:
        sizes = {"front": key.from_toe, "rear": np.add(key.from_toe, key.width), "depth": key.depth}
        for name, size in sizes.items():
            found[f"key_{name}"] = described((), np.ravel(size)[0], "m", f"shear key: {name}")
    if wall.passive:
        depth = np.ravel(wall.passive.depth)[0] + (np.ravel(wall.key.depth)[0] if wall.key else 0)
        run = depth * np.tan(np.radians(45 + np.ravel(wall.passive.soil.friction_angle)[0] / 2))
        counted = solved.state.stability.passive_resistance[0]
        wedge = {
            "passive_length": (run, "m", "passive wedge: length"),
            "passive_top": (np.ravel(wall.passive.depth)[0], "m", "passive wedge: top"),
            "passive_force": (counted, "kN/m", "passive thrust that is counted"),
        }
        found |= all_described((), wedge)
    return found


def _circles(solved: Solved) -> dict[str, Any]:
    """Return the critical circles, and the one that yields first."""
    state, first = solved.state, solved.onset.first()[1][0]
    rows: dict[str, tuple[Any, float]] = {}
    if turning := state.bearing_yield:
        if (F := state.stability.bearing_factor[0]) > 0:
            rows["bearing"] = state.stability.bearing_circle[0], F
        if first == BEARING and (k := turning.coefficient[0]) > 0:
            rows["bearing at yield"] = base_circles(turning.circles)[0], k
    if overall := solved.overall:
        rows["overall"] = overall.critical[0], overall.critical["value"][0]
        if first == OVERALL and (k := overall.at_yield["value"][0]) > 0:
            rows["overall at yield"] = overall.at_yield[0], k
    if not rows:
        return {}
    circles, values = zip(*rows.values(), strict=True)
    columns = {f"circle_{n}": ([c[n] for c in circles], "m", words) for n, words in CIRCLE.items()}
    columns["circle_value"] = (list(values), "", "safety factor, or yield coefficient")
    return all_described("circle", {"circle_name": (list(rows), "", "circle"), **columns})
