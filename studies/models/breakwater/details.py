"""What the report draws of a breakwater: its section, and its worst wave."""

from typing import Any

import numpy as np
import xarray as xr

from mechanics.breakwater import Breakwater, RegularWaves, Storms, WaveFactors, movement
from mechanics.breakwater.worst_wave import WorstWave, worst_wave


def section_outline(breakwater: Breakwater, soils: list[str], tide: float) -> xr.Dataset:
    """Return the dimensions of one sample. Levels are above chart datum."""
    caisson, mound = breakwater.caisson, breakwater.mound
    base = -_one(caisson.base_depth)
    lengths = {
        "width": caisson.width,
        "base_level": base,
        "crest_level": caisson.crest_height,
        "armour_level": -_one(mound.armour_depth),
        "sea_berm": mound.sea_berm,
        "harbour_berm": mound.harbour_berm,
        "tide": tide,
    }
    tops = base - np.concatenate([[0.0], breakwater.boundaries()[0]])
    return xr.Dataset(
        {
            **{name: ((), _one(value), {"units": "m"}) for name, value in lengths.items()},
            "side_slope": _one(mound.side_slope),
            "target_factor": _one(breakwater.target_factor),
            "layer_top": ("layer", tops, {"units": "m"}),
            "layer_soil": ("layer", np.array(soils, dtype=str)),
        }
    )


def breakwater_details(
    breakwater: Breakwater, soils: list[str], sea: RegularWaves | Storms, factors: WaveFactors
) -> xr.Dataset:
    """Return the section, and the pressures, circle and history of one sample's worst wave."""
    moved = movement(breakwater, sea, factors)
    if moved.floats[0] or not moved.worst_height[0] > 0:
        return section_outline(breakwater, soils, float(np.mean(np.asarray(sea.tide))))
    wave = worst_wave(breakwater, sea, factors, moved)
    details = section_outline(breakwater, soils, wave.tide)
    details.update(
        _figures(wave, "worst wave of one sample" if isinstance(sea, Storms) else "wave")
    )
    details.update(_curves(wave))
    x, y, radius, start, end = moved.circle[0]
    details.update(
        {
            "circle_x": _figure(x, "m", "critical circle: centre from the seaward face"),
            "circle_y": _figure(y, "m", "critical circle: centre above the base"),
            "circle_radius": _figure(radius, "m", "critical circle: radius"),
            "circle_ends": ("end", [start, end], {"units": "m"}),
            "peak_factor": moved.bearing_factor[0],
        }
    )
    details.attrs["warnings"] = _seaward_warning(wave, _one(breakwater.target_factor))
    return details


def _figures(wave: WorstWave, name: str) -> dict[str, Any]:
    crest = wave.crest
    return {
        "wave_height": _figure(wave.height, "m", f"{name}: height"),
        "wave_period": _figure(wave.period, "s", f"{name}: period"),
        "breaking_height": _figure(wave.breaking_height, "m", "Goda's breaking height"),
        "breaking_coefficient": _figure(crest.breaking, "", "α*"),
        "p1": _figure(crest.at_still_water, "kPa", "pressure at still water, p1"),
        "p3": _figure(crest.at_base, "kPa", "pressure at the base, p3"),
        "p4": _figure(crest.at_top, "kPa", "pressure at the top, p4"),
        "pu": _figure(crest.under_toe, "kPa", "uplift pressure at the toe, pu"),
        "pressure_reach": ((), _one(crest.reach), {"units": "m"}),
        "buoyant_weight": _figure(wave.weight, "kN/m", "caisson's weight in water, W′"),
        "trough_force": _figure(wave.trough_force, "kN/m", "seaward force under the trough"),
        "seaward_factor": _figure(wave.seaward_factor, "", "Bishop's F seawards, under the trough"),
    }


def _curves(wave: WorstWave) -> dict[str, Any]:
    curves = {
        "time": (wave.time, "s"),
        "force_history": (wave.force, "kN/m"),
        "uplift_history": (wave.uplift, "kN/m"),
        "factor_history": (wave.bearing_factor, ""),
    }
    return {name: ("instant", values, {"units": unit}) for name, (values, unit) in curves.items()}


def _seaward_warning(wave: WorstWave, target: float) -> str:
    if wave.seaward_factor >= target:
        return ""
    return (
        f"at the mean values, Bishop's factor on the sea side under the trough is "
        f"{wave.seaward_factor:.2f}, below F*; movement towards the sea is not in the results"
    )


def _one(value: Any) -> float:
    return float(np.ravel(value)[0])


def _figure(value: Any, unit: str, name: str) -> tuple[Any, ...]:
    return (), _one(value), {"units": unit, "long_name": name}
