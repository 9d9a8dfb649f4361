"""What is impossible about either wall's fill, base and loads, and what may not have been meant."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from mechanics.earth_pressure.layered_fill import NOT_UNIFORM, UNTREATED
from studies.schema.soil import SoilTable, unknown_soils
from studies.walls.tables import WallBase, WaterTable, buoyancy_problems

_LEVEL_GROUND = (
    "bearing_factor takes model.foundation as level ground without end. On a mound it can be far "
    "less: give [model.mound], or else model.foundation.method to confirm that the bed is level"
)


class Body(NamedTuple):
    """A wall's size at the mean values, in the coordinates of its loads."""

    front: float
    rear: float
    """The least and the greatest x of any part of it."""
    width: float
    height: float


def base_problems(model: WallBase, water: WaterTable | None, body: Body) -> Iterator[str]:
    """Yield the mistakes in what the base rests on, in what holds it, and in the loads."""
    wall, soils = model.wall_table, model.named_soils
    if (wall.bearing_capacity is None) == (model.foundation is None):
        found = "neither" if model.foundation is None else "both"
        yield f"model.wall.bearing_capacity: give either this or [model.foundation]; found {found}"
    adheres = wall.base_adhesion is not None and wall.base_adhesion[0] > 0
    if wall.base_friction is not None and wall.base_friction[0] == 0 and not adheres:
        yield "model.wall.base_friction: must be above 0 without base_adhesion; found 0"
    named = model.under_base()
    in_ground = ("pore_pressure_ratio",) if model.bearing_method == "bishop" else NOT_UNIFORM
    untreated = dict.fromkeys(named.values(), in_ground)
    if model.passive and (in_front := model.soil_in_front()):
        untreated[in_front] = NOT_UNIFORM
        named |= {"model.passive.soil": in_front} if model.passive.soil else {}
    yield from unknown_soils(named, soils)
    for name, keys in untreated.items():
        yield from _untreated(name, soils, keys, "under a wall's base or in front of it")
        if water is not None and name in soils:
            yield from buoyancy_problems(name, soils[name], water)
    yield from _bearing_problems(model)
    yield from _passive_problems(model, body)
    yield from _load_problems(model, body)


def _bearing_problems(model: WallBase) -> Iterator[str]:
    if (ground := model.foundation) is None:
        for key in (key for key in ("mound", "overall") if getattr(model, key)):
            yield f"model.{key}: needs [model.foundation], in the place of wall.bearing_capacity"
        return
    if model.mound and ground.embedment[0] > 0:
        yield (
            "model.foundation.embedment: must be 0 with [model.mound], whose top is level with "
            f"the base; found {ground.embedment[0]:g}"
        )
    if model.bearing_method != "bishop":
        if model.mound or ground.layers:
            yield (
                "model.foundation.method: must be bishop on a mound or on layers, since the "
                f"formulas are for uniform, level ground; found {ground.method}"
            )
        if ground.target_factor is not None:
            yield "model.foundation.target_factor: is for Bishop's circles, not for a formula"
    else:
        given = {"depth_factors": ground.depth_factors, "pressure": ground.pressure == "peak"}
        for key in filter(given.get, given):
            yield f"model.foundation.{key}: is for a bearing formula, not for Bishop's circles"
        if model.load_factors and model.load_factors.apply_to == "effects":
            yield (
                "model.load_factors.apply_to: must be actions with Bishop's circles, whose factor "
                "is on the soil's strength and not on the load; found effects"
            )
    depth = model.overall.depth if model.overall else None
    needed = (model.mound.thickness[0] if model.mound else 0) + (
        model.key.depth[0] if model.key else 0
    )
    if depth is not None and depth[0] < needed:
        yield (
            f"model.overall.depth: must be below the mound or the key, at {needed:g} m under the "
            f"base; found {depth[0]:g}"
        )


def _passive_problems(model: WallBase, body: Body) -> Iterator[str]:
    if (key := model.key) is not None:
        if model.passive is None:
            yield "model.key: resists only by its passive thrust, and so needs [model.passive]"
        if (end := key.from_toe[0] + key.width[0]) > body.width + 1e-9:
            yield f"model.key: must lie under the base, {body.width:g} m wide; it ends at {end:g}"
    if model.passive is None:
        return
    if model.mound:
        yield "model.passive: is for level ground in front, which [model.mound] does not have"
    for name in ("soil", "depth"):
        if model.foundation is None and getattr(model.passive, name) is None:
            yield f"model.passive.{name}: is missing, and there is no [model.foundation] to give it"
    if (depth := model.passive_depth()) is not None and depth[0] > body.height:
        yield f"model.passive.depth: must be at most {body.height:g}; found {depth[0]:g}"


def _load_problems(model: WallBase, body: Body) -> Iterator[str]:
    for index, load in enumerate(model.loads):
        key, x, half = f"model.loads.{index}", load.x[0], load.width[0] / 2
        if x - half < body.front - 1e-9:
            yield (
                f"{key}.x: must be on the wall or its fill, which begin at x = {body.front:g}; "
                f"the load begins at {x - half:g}"
            )
        on_wall = f"only on the wall, which ends at x = {body.rear:g}; found at {x:g}"
        if load.horizontal[0] != 0 and x > body.rear + 1e-9:
            yield f"{key}.horizontal: can act {on_wall}"
        if load.vertical[0] < 0 and x + half > body.rear + 1e-9:
            yield f"{key}.vertical: can pull upwards {on_wall}"
        if load.height[0] < -body.height:
            yield f"{key}.height: must be at least {-body.height:g}; found {load.height[0]:g}"


def base_cautions(model: WallBase, open_water: bool) -> Iterator[str]:
    """Yield warnings on the base at the mean values, given whether open water stands in front."""
    ground, factors = model.foundation, model.load_factors
    if ground and open_water and not (model.mound or ground.method):
        yield _LEVEL_GROUND
    if ground and ground.depth_factors and ground.embedment[0] == 0:
        yield "model.foundation.depth_factors plays no part without an embedment"
    if ground and model.bearing_method == "bishop" and ground.embedment[0] > 0:
        yield (
            "Bishop's circles for bearing_factor leave out the soil of model.foundation.embedment, "
            "which is on the safe side"
        )
    if model.passive and (depth := model.passive_depth()) is not None:
        if depth[0] == 0 and not model.key:
            yield "model.passive plays no part: the base is not buried, and it has no key"
        if ground and 0 < ground.embedment[0] < depth[0]:
            yield "model.passive.depth is more than model.foundation.embedment, the soil in front"
    for index, load in enumerate(model.loads if model.overall else ()):
        if load.horizontal[0] * load.height[0] < 0:
            yield (
                f"overall_factor takes model.loads.{index}.horizontal at the wall's top and not at "
                "its height, which is on the unsafe side"
            )
    if factors is None:
        return
    if factors.permanent_favourable[0] > factors.permanent_unfavourable[0]:
        yield (
            "model.load_factors.permanent_favourable is above permanent_unfavourable; each action "
            "takes whichever of the two is worse"
        )
    fixed = factors.permanent_favourable, factors.permanent_unfavourable, factors.water
    if model.overall and any(each is not None and each[0] != 1 for each in fixed):
        yield (
            "overall_factor takes only model.load_factors.variable: the weights of soil and water "
            "both drive and resist a slip, so put their factor on the result or on the strengths"
        )


def fill_problems(
    named: Mapping[str, str], soils: Mapping[str, SoilTable], *, cohesive: bool = False
) -> Iterator[str]:
    """Yield the reasons why the soils named at some dotted keys cannot be a wall's fill."""
    yield from unknown_soils(named, soils)
    for name in dict.fromkeys(named.values()):
        why = "in this wall's fill, since its earth-pressure methods have no term for it"
        yield from _untreated(name, soils, NOT_UNIFORM if cohesive else UNTREATED, why)
        if (
            name in soils
            and soils[name].friction_angle[0] == 0 == cohesive * soils[name].cohesion[0]
        ):
            unless = " that has no cohesion" * cohesive
            yield f"model.soils.{name}.friction_angle: must be above 0 in a fill{unless}; found 0"


def _untreated(
    name: str, soils: Mapping[str, SoilTable], keys: tuple[str, ...], why: str
) -> Iterator[str]:
    for key in keys if name in soils else ():
        if (found := getattr(soils[name], key)[0]) > 0:
            yield f"model.soils.{name}.{key}: must be 0 {why}; found {found:g}"
