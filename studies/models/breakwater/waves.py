"""`[model.waves]`: regular waves, the design wave, one storm, or a life of storms."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mechanics.breakwater import RegularWaves, Storms, WaveFactors
from mechanics.quantities import GRAVITY
from mechanics.waves import design_wave
from reliability.arrays import Floats
from studies.models.breakwater.structure import SiteTable
from studies.schema.model import Batch
from studies.schema.quantity import Coordinate, Distance, Duration, Factor, Length, Physical, Ratio
from studies.schema.table import Count, Table, default

Steepness = Annotated[Floats, Physical(above=0, at_most=0.142)]
Hours = Annotated[Floats, Physical("h", above=0, at_most=1000)]


class _Waves(Table):
    tide: Coordinate = default(0.0)
    """Still water above chart datum."""
    angle: Annotated[Floats, Physical("°", at_least=-90, at_most=90)] = default(0.0)
    """Between the waves' direction and the wall's normal, used as given."""
    force_factor: Factor = default(1.0)
    """On the force and the uplift."""
    impulsive_factor: Ratio = default(1.0)
    """A further factor on their triangular part."""
    slow_factor: Ratio = default(1.0)
    """A further factor on their sine part."""
    modification: tuple[Factor, Ratio, Ratio] = default((1.0, 1.0, 1.0))
    """Goda's λ1, λ2 and λ3."""

    def factors(self) -> WaveFactors:
        """Return the factors on Goda's loads."""
        return WaveFactors(
            impulsive=self.force_factor * self.impulsive_factor,
            slow=self.force_factor * self.slow_factor,
            modification=self.modification,
        )

    def mean_tide(self) -> float:
        """Return the tide of one sample at its mean values."""
        return float(self.tide[0])


class Regular(_Waves):
    """Equal waves at the wall. They are not cut off at the breaking height."""

    kind: Literal["regular"]
    height: Distance
    """At the wall."""
    period: Duration
    """Of each wave."""
    count: Annotated[Count, Field(ge=1, le=10**9)] = 1
    """How many."""
    significant_height: Distance | None = None
    """Only places Goda's breaking depth; `height` / 1.8 if absent."""

    def sea(self, site: SiteTable, batch: Batch) -> RegularWaves:
        """Return the waves as `mechanics` takes them."""
        keys = ("height", "period", "count", "significant_height", "tide", "angle")
        return RegularWaves(**{key: getattr(self, key) for key in keys})


class _Sea(_Waves):
    period: Duration | None = None
    """The significant period."""
    steepness: Steepness | None = None
    """Deep-water height over deep-water wavelength, in place of `period`."""
    refraction: Factor = default(1.0)
    """The factor on the deep-water height for refraction and diffraction."""

    @model_validator(mode="after")
    def _one_period(self) -> Self:
        if sum(each is not None for each in self._periods()) != 1:
            raise ValueError("give either period or steepness, once")
        return self

    def _periods(self) -> list[Floats | None]:
        return [self.period, self.steepness]

    def period_of(self, height: Floats) -> Floats:
        """Return the period of deep-water heights, which are indexed by sample and storm."""
        if self.steepness is None:
            return np.reshape(np.asarray(self.period), (-1, 1))
        # A calm year still needs a period.
        return np.sqrt(2 * np.pi / GRAVITY * np.maximum(height, 1e-3) / self.steepness[:, None])


class Design(_Sea):
    """The design wave: Hmax by Goda's surf-zone formulas, once."""

    kind: Literal["design"]
    height: Length
    """Significant height in deep water."""

    def sea(self, site: SiteTable, batch: Batch) -> RegularWaves:
        """Return the waves as `mechanics` takes them."""
        period = self.period_of(self.height[:, None])[:, 0]
        deep = self.height * self.refraction
        wave = design_wave(deep, period, site.depth + self.tide, site.seabed_slope)
        return RegularWaves(
            height=wave.highest,
            significant_height=wave.significant_height,
            period=period,
            tide=self.tide,
            angle=self.angle,
        )


class _Random(_Sea):
    storm_hours: Hours = default(2.0)
    """How long a storm lasts."""

    def storms(self, batch: Batch, height: Floats, **each: Floats) -> Storms:
        """Return storms of these heights. `each` holds what else differs from storm to storm."""
        shared = {key: getattr(self, key)[:, None] for key in ("tide", "angle", "refraction")}
        period = each.pop("period") if "period" in each else self.period_of(height)
        hours = self.storm_hours[:, None]
        return Storms(height=height, period=period, hours=hours, seeds=batch.seeds, **shared | each)


class Storm(_Random):
    """One storm of Rayleigh waves."""

    kind: Literal["storm"]
    height: Distance
    """Significant height in deep water."""

    def sea(self, site: SiteTable, batch: Batch) -> Storms:
        """Return the waves as `mechanics` takes them."""
        return self.storms(batch, self.height[:, None])


class EachStorm(Table):
    """Distributions here are drawn afresh for each year's storm."""

    height: Annotated[Floats, Physical("m", at_least=0, inside=True)]
    """Significant height in deep water."""
    tide: Annotated[Floats, Physical("m", inside=True)] | None = None
    """Added to `model.waves.tide`, which is drawn once for a life."""
    period: Annotated[Floats, Physical("s", above=0, inside=True)] | None = None
    """In place of the life's `period` or `steepness`."""
    angle: Annotated[Floats, Physical("°", at_least=-90, at_most=90, inside=True)] | None = None
    """Added to `model.waves.angle`."""


class Life(_Random):
    """One storm a year."""

    kind: Literal["life"]
    years: Annotated[Count, Field(ge=1, le=10_000)] = 50
    """The service life."""
    each_storm: EachStorm

    def _periods(self) -> list[Floats | None]:
        return [self.period, self.steepness, self.each_storm.period]

    def mean_tide(self) -> float:
        each = self.each_storm.tide
        return super().mean_tide() + (0.0 if each is None else float(each[0]))

    def sea(self, site: SiteTable, batch: Batch) -> Storms:
        """Return the waves as `mechanics` takes them."""
        each = {}
        for name, mean in self.each_storm:
            if (key := f"model.waves.each_storm.{name}") in batch.inner:
                each[name] = batch.draws(key, self.years)
            elif mean is not None:
                each[name] = np.broadcast_to(mean[:, None], (batch.size, self.years))
        for name in each.keys() & {"tide", "angle"}:
            each[name] = each[name] + getattr(self, name)[:, None]
        return self.storms(batch, **each)


Waves = Annotated[Regular | Design | Storm | Life, Field(discriminator="kind")]
