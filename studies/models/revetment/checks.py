"""What is wrong with a revetment's section at the mean values, and what in it plays no part."""

import re
from collections.abc import Iterator

from studies.fem.settings import STIFFNESSES, soil_cautions, stiffness_problems
from studies.models.revetment.tables import SectionTables
from studies.schema.distribution import Distribution
from studies.schema.quantity import quantities_in
from studies.schema.soil import unknown_soils, unread_soils
from studies.walls.tables import buoyancy_problems, layer_problems

_MESHED = re.compile(
    rf"model\.(soils\..*\.({'|'.join(STIFFNESSES)})|wall\.(height|base_width|embedment)"
    r"|backfill\..*\.top|ground\..*\.thickness|water\.level_in_front)"
)
_REFUSED_SOIL_KEYS = {
    "pore_pressure_ratio": "give model.water.level_behind",
    "stiffness_exponent": "divide the soil into layers, each with its own stiffness",
    "k0": "the initial stress comes from gravity",
}


def section_problems(model: SectionTables) -> Iterator[str]:
    """Yield the mistakes that span several keys."""
    yield from _soil_problems(model)
    yield from _floating_soils(model)
    if model.base == "compliant" and model.rock is None:
        yield 'model.rock: is missing; base = "compliant" needs its weight and wave speed'
    height, embedment = model.wall.height[0], model.wall.embedment[0]
    if embedment >= height:
        yield f"model.wall.embedment: must be less than the height, {height:g}; found {embedment:g}"
        return
    yield from layer_problems(model.backfill.layers)
    for index, layer in enumerate(model.backfill.layers):
        if layer.top[0] >= height - embedment:
            yield (
                f"model.backfill.layers.{index}.top: must be less than {height - embedment:g}, "
                f"where model.ground begins; found {layer.top[0]:g}"
            )
    for key, lowest in (("level_in_front", embedment), ("level_behind", 0.0)):
        level = getattr(model.water, key, None)
        if level is not None and not lowest <= level[0] <= height:
            yield (
                f"model.water.{key}: must be from {lowest:g} to the crest at {height:g}, above the "
                f"underside of the base; found {level[0]:g}"
            )


def section_cautions(model: SectionTables) -> Iterator[str]:
    """Yield the keys that are given and not used."""
    yield from soil_cautions(model.soils, model.soil_names)
    yield from unread_soils(model.soils, model.soil_names, ())
    sealed = model.water is not None and model.water.level_behind is None
    for name in dict.fromkeys(model.soil_names):
        if sealed and model.soils[name].saturated_unit_weight is not None:
            yield (
                f"model.soils.{name}.saturated_unit_weight is not used without "
                "model.water.level_behind"
            )
    if model.rock and model.base == "fixed":
        yield 'model.rock is not used by base = "fixed"'


def moving_mesh(model: SectionTables) -> str | None:
    """Return the key of a distribution that the mesh follows, if there is one."""
    quantities = quantities_in(model, "model")
    drawn = (key for key, each in quantities if isinstance(each.source, Distribution))
    return next((key for key in drawn if _MESHED.fullmatch(key)), None)


def _soil_problems(model: SectionTables) -> Iterator[str]:
    keys = [f"model.backfill.layers.{index}.soil" for index in range(len(model.backfill.layers))]
    keys += [f"model.ground.{index}.soil" for index in range(len(model.ground))]
    yield from unknown_soils(dict(zip(keys, model.soil_names, strict=True)), model.soils)
    used = [name for name in dict.fromkeys(model.soil_names) if name in model.soils]
    yield from stiffness_problems(model.soils, used)
    for name in used:
        for key in model.soils[name].given(*_REFUSED_SOIL_KEYS):
            advice = _REFUSED_SOIL_KEYS[key]
            yield f"model.soils.{name}.{key}: is not taken by this model; {advice}"


def _floating_soils(model: SectionTables) -> Iterator[str]:
    """Yield an error for each soil below the water table that is no heavier than the water."""
    water, layers = model.water, model.backfill.layers
    if water is None or water.level_behind is None:
        return
    table = model.wall.height[0] - water.level_behind[0]
    dry = sum(layer.top[0] <= table for layer in layers[1:])
    for name in dict.fromkeys(model.soil_names[dry:]):
        if name in model.soils:
            yield from buoyancy_problems(name, model.soils[name], water)
