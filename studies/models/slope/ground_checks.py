"""Laws of strength and water that a method of slices cannot take, or that may not be meant."""

from collections.abc import Iterator

import numpy as np
import scipy
import shapely
import xarray as xr

from mechanics.ground.section import Columns, Section, continued_levels
from mechanics.ground.zones import DRAWING_ERROR
from mechanics.slip import StripLoad
from mechanics.slip.building import LAW_SYMBOLS
from mechanics.slip.oriented import FIELD_SYMBOLS
from studies.models.slope.layering import line_problems, where
from studies.models.slope.lines import points_of
from studies.models.slope.measured import reading_problems, readings
from studies.models.slope.samples import soil_and_property
from studies.models.slope.soils import STRENGTH_KEYS, SlopeSoilTable
from studies.models.slope.tables import SlopeTables
from studies.schema.model import Batch

_SOFTEST_ROCK = 300.0
"""kPa. An intact strength below this was probably given in MPa."""
_UNMEASURED = 0.2
"""The share of the pore pressure on a surface that may come from beyond the measured points."""


def ground_problems(model: SlopeTables, batch: Batch) -> Iterator[str]:
    """Yield the mistakes in the water and the fields of a section that has none."""
    yield from reading_problems(model)
    if model.drawdown is not None:
        after = points_of(model.drawdown.water_table, 0)
        yield from line_problems("model.drawdown.water_table", after)
        if model.water_table is None and not _has_field(model):
            yield "model.drawdown: needs the water before it; give model.water_table"
    for key in (key for key, chance in batch.inner.items() if chance.correlation_length):
        _, name = soil_and_property(model, *key.removeprefix("model.soils.").rsplit(".", 1))
        special = name.partition(".")[0] in (*STRENGTH_KEYS, "water_table")
        if special and name not in FIELD_SYMBOLS | LAW_SYMBOLS:
            yield f"{key}.correlation_length: this key cannot vary in space"
    columns = model.section().columns()
    steps = columns.edges[1:-1][np.abs(columns.tops[0, 1:, 0] - columns.tops[0, :-1, 1]) > 0.05]
    for at, load in enumerate(model.surface_loads()):
        if isinstance(load, StripLoad) and load.normal:
            for x in steps[(steps > load.left + 1e-6) & (steps < load.right - 1e-6)][:1]:
                yield f"model.loads.{at}.normal: cannot press on the vertical face at x = {x:g}"


def ground_cautions(model: SlopeTables, details: xr.Dataset) -> Iterator[str]:
    """Yield a warning for each key that has no effect, or one that may surprise."""
    section, names = model.section(), np.array(model.layer_soils())
    columns = section.columns()
    lines = np.maximum([*columns.tops, floor := section.firm_levels(columns)], floor)
    present = (lines[:-1] - lines[1:]).max(axis=2) > DRAWING_ERROR
    ponded = (columns.water > columns.tops[0] + DRAWING_ERROR).any(axis=1)
    for name in dict.fromkeys(names[present.any(axis=1)]):
        key, soil, own = f"model.soils.{name}", model.soils[name], names == name
        lowest = float(lines[1:][own][present[own]].min())
        yield from (f"{key}{words}" for words in _law_cautions(model, soil, lowest))
        bare = own[present.argmax(axis=0)] & present.any(axis=0)
        sealed = (bare & ponded).any() or _behind_a_pond(columns, lines, own)
        if isinstance(soil.water_table, str) and sealed:
            yield (
                f"{key} is kept dry, so the pond presses on it as on a sealed face, which raises "
                "the safety factor; if water can enter it, remove its water_table"
            )
    if model.drawdown is not None:
        yield from _drawdown_cautions(model, section)
    own_lines = any(not isinstance(s.water_table, str | None) for s in model.soils.values())
    shared_line = model.drawdown or (model.water_table is not None and not _has_field(model))
    if model.phreatic_correction and not (own_lines or shared_line):
        yield "model.phreatic_correction has no effect, since no water table gives a pore pressure"
    if model.composite and model.surface is not None and model.search is None:
        yield "model.composite has no effect on a given polyline"
    if model.pore_pressures:
        yield from _reading_cautions(model, details)


def _has_field(model: SlopeTables) -> bool:
    return bool(model.pore_pressures or model.seepage)


def _behind_a_pond(columns: Columns, lines: np.ndarray, own: np.ndarray) -> bool:
    """Return whether some layers are bare under water on a vertical face."""
    behind, ahead = (slice(None, -1), 1), (slice(1, None), 0)
    for wall, pond in ((behind, ahead), (ahead, behind)):
        top = np.minimum(lines[:-1][:, wall[0], wall[1]], columns.water[pond])
        if (top - np.maximum(lines[1:][:, wall[0], wall[1]], lines[0][pond]) > DRAWING_ERROR)[
            own
        ].any():
            return True
    return False


def _law_cautions(model: SlopeTables, soil: SlopeSoilTable, lowest: float) -> Iterator[str]:
    if soil.gradient_datum is not None:
        depth = float(soil.gradient_datum[0]) - lowest
        if depth <= 0:
            yield ".gradient_datum lies under all of the soil, so the gradient has no effect"
        elif soil.cohesion[0] + depth * soil.cohesion_gradient[0] < 0:
            yield f".cohesion_gradient takes away all the cohesion above y = {lowest:g}; 0 is used"
    if soil.hoek_brown is not None and soil.hoek_brown.intact_strength[0] < _SOFTEST_ROCK:
        yield ".hoek_brown.intact_strength is very low; if that is in MPa, multiply it by 1,000"
    if soil.drawdown_strength is not None and model.drawdown is None:
        yield ".drawdown_strength is not used, since there is no model.drawdown"
    weighed = soil.saturated_unit_weight is not None and soil.water_table is None
    if weighed and model.pore_pressures and model.water_table is None:
        yield ".saturated_unit_weight is not used; with pore_pressures it needs a water_table too"


def _drawdown_cautions(model: SlopeTables, section: Section) -> Iterator[str]:
    assert model.drawdown is not None
    line = points_of(model.drawdown.water_table, 0)
    columns = section.columns(others=[line])
    after = continued_levels(line, columns.edges)
    if all(model.soils[name].drawdown_strength is None for name in model.layer_soils()):
        yield (
            "no soil has a drawdown_strength, so all drain at once to model.drawdown.water_table, "
            "which overstates the safety factor of a clay or a silt"
        )
    if _has_field(model):
        return
    if np.abs(after - columns.water).max() <= 1e-9:
        yield "model.drawdown.water_table is the same as before, so the slope is solved as drained"
    elif (rises := (after - columns.water).max(axis=1) > DRAWING_ERROR).any():
        yield (
            f"model.drawdown.water_table is higher than before {where(columns, rises)}; "
            "model.water_table is the water before the drawdown, and this the water after"
        )


def _reading_cautions(model: SlopeTables, details: xr.Dataset) -> Iterator[str]:
    points, (left, base, right, top) = readings(model), model.bounds()
    inside = shapely.intersects_xy(shapely.box(left, base, right, top).buffer(1.0), *points.T[:2])
    if not inside.all():
        yield (
            f"model.pore_pressures.{inside.argmin()} lies outside the section; each point is "
            "[x, y, u], with y an elevation"
        )
    if "surface_x" in details:
        x, y = details["surface_x"].values, details["surface_y"].values
        along = np.linspace(0, len(x) - 1, 101)
        line = np.column_stack([np.interp(along, np.arange(len(x)), each) for each in (x, y)])
        u = np.maximum(scipy.interpolate.RBFInterpolator(points[:, :2], points[:, 2])(line), 0.0)
        beyond = ~shapely.intersects_xy(shapely.MultiPoint(points[:, :2]).convex_hull, *line.T)
        if beyond.mean() > 0.5 or u[beyond].sum() > _UNMEASURED * u.sum():
            yield (
                "much of the slip surface lies beyond model.pore_pressures, where the spline only "
                "guesses; add points around it, such as zeros along the water's surface"
            )
