"""What every method of `curved-wall` reads: the faces, the fill, the water and the wave."""

from collections.abc import Iterator
from typing import Literal

from mechanics.earth_pressure import Face, LayeredFill
from mechanics.walls.wave import Wave, WavePressure, wave_pressure
from mechanics.waves.shoaling import breaking_depth, breaking_height
from studies.models.curved_wall.tables import BackfillTable, WallTable, Water, WaveTable, traced
from studies.schema.model import Model
from studies.schema.soil import SoilTable
from studies.walls.tables import buoyancy_problems, fill_problems, layer_problems


class WallSection(Model):
    """A wall with a curved or broken back face. Its methods need arrays for the quantities."""

    kind: Literal["curved-wall"]
    wall: WallTable
    """The faces, and the weight and base between them."""
    backfill: BackfillTable
    """The layers behind the wall."""
    soils: dict[str, SoilTable]
    """By name."""
    water: Water | None = None
    """Everything is dry if absent."""
    wave: WaveTable | None = None
    """A wave's crest or trough on the front."""

    def face(self) -> Face:
        """Return the back face as a polyline."""
        return traced("model.wall.face", self.wall.face)

    def fill(self) -> LayeredFill:
        """Return the layers, the water table and the surcharge."""
        layers = self.backfill.layers
        return LayeredFill(
            soils=[self.soils[layer.soil].soil() for layer in layers],
            boundaries=[layer.top for layer in layers[1:]],
            wall_friction_angle=self.backfill.wall_friction_angle,
            surcharge=self.backfill.surcharge,
            water_depth=self.water.depth_behind if self.water else None,
            water_unit_weight=self.water.unit_weight if self.water else 9.81,
        )

    def design_wave(self, phase: Literal["crest", "trough"] | None = None) -> Wave | None:
        """Return the wave, at its own phase or at another."""
        if self.wave is None:
            return None
        given = {key: getattr(self.wave, key) for key in WaveTable.model_fields}
        return Wave(**given | {"phase": phase or self.wave.phase})

    def wave_pressure(self, phase: Literal["crest", "trough"] | None = None) -> WavePressure | None:
        """Return that wave's pressure over depth."""
        wave, water = self.design_wave(phase), self.water
        if wave is None or water is None or water.depth_in_front is None:
            return None
        return wave_pressure(wave, self.face(), water.depth_in_front, water.unit_weight)

    def wave_cautions(self) -> Iterator[str]:
        """Yield a warning if the wave is too high for its depth, or misses part of the wall."""
        wave, water = self.wave, self.water
        if wave is None or water is None or water.depth_in_front is None:
            return
        seabed = self.face().depth[0, -1] if wave.seabed_depth is None else wave.seabed_depth[0]
        height, slope = wave.height[0], wave.seabed_slope[0]
        depth = breaking_depth(seabed - water.depth_in_front[0], slope, height / 1.8)
        if height > 1.01 * (most := breaking_height(wave.period[0], depth, slope)):
            yield (
                f"model.wave.height is above Goda's breaking height of {most:.3g} m for this depth "
                "and period, and is used as given; check that it is the wave at the wall"
            )
        front = self.wall.front and traced("model.wall.front", self.wall.front)
        if front and front.depth[0, 0] > self.face().depth[0, 0] + 1e-6:
            yield (
                "model.wall.front starts below the top of the face, and the wave's pressure above "
                "it is left out; draw the front up to the wall's top"
            )

    def soil_problems(self) -> Iterator[str]:
        """Yield the reasons why a layer's soil is unknown, or not cohesionless."""
        layers = enumerate(self.backfill.layers)
        named = {f"model.backfill.layers.{index}.soil": layer.soil for index, layer in layers}
        yield from fill_problems(named, self.soils)

    def section_problems(self) -> Iterator[str]:
        """Yield the mistakes in the face, the layers and the wave. A misdrawn face raises."""
        top, foot = self.face().depth[0, [0, -1]]
        if top > 0 or foot <= 0:
            yield (
                "model.wall.face: must run from the fill's surface (depth 0) or above it to a "
                f"depth below it; found depths from {top:g} to {foot:g}"
            )
        yield from layer_problems(self.backfill.layers)
        tops = [layer.top[0] for layer in self.backfill.layers]
        for layer, bottom in zip(self.backfill.layers, [*tops[1:], foot], strict=True):
            wet = self.water and self.water.depth_behind[0] < min(bottom, foot)
            if self.water and wet and layer.soil in self.soils:
                yield from buoyancy_problems(layer.soil, self.soils[layer.soil], self.water)
        yield from self._wave_problems(foot)

    def _wave_problems(self, foot: float) -> Iterator[str]:
        if self.wave is None:
            return
        sea = self.water.depth_in_front if self.water else None
        if sea is None or sea[0] >= foot:
            yield f"model.wave: needs model.water.depth_in_front, above the foot at {foot:g}"
            return
        seabed, armour = self.wave.seabed_depth, self.wave.armour_depth
        deepest = foot if seabed is None else seabed[0]
        if deepest < foot:
            yield f"model.wave.seabed_depth: must be {foot:g} (the foot) or more; found {deepest:g}"
        elif armour is not None and not sea[0] < armour[0] <= deepest:
            yield (
                f"model.wave.armour_depth: must lie between the still water at {sea[0]:g} and the "
                f"seabed at {deepest:g}; found {armour[0]:g}"
            )
