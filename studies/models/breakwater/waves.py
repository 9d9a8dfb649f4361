"""`[model.waves]`: regular waves, the design wave, or one storm."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mechanics.breakwater import RegularWaves, Storms, WaveFactors
from mechanics.quantities import GRAVITY
from mechanics.waves import design_wave
from mechanics.waves.surf_zone import deep_water_height
from reliability.arrays import Floats
from studies.models.breakwater.tables import SiteTable
from studies.schema.model import Batch
from studies.schema.quantity import (
    Coordinate,
    Distance,
    Duration,
    Factor,
    Length,
    Physical,
    Ratio,
)
from studies.schema.table import Count, Table, default

Steepness = Annotated[Floats, Physical(above=0, at_most=0.142)]
Hours = Annotated[Floats, Physical("h", above=0, at_most=1000)]


class Bias(Table):
    """Separate factors on Goda's loads, on top of `force_factor`."""

    force: Factor = default(1.0)
    """A factor on Goda's horizontal force."""
    uplift: Factor = default(1.0)
    """A factor on Goda's uplift."""
    force_moment: Factor | None = None
    """A factor on Goda's moment of the horizontal force. If absent, that of `force`."""
    uplift_moment: Factor | None = None
    """A factor on Goda's moment of the uplift about the heel. If absent, that of `uplift`."""


class _Waves(Table):
    tide: Coordinate = default(0.0)
    """Height of still water above chart datum."""
    angle: Annotated[Floats, Physical("°", at_least=-90, at_most=90)] = default(0.0)
    """Angle between the waves' direction and the wall's normal. It is used as given."""
    force_factor: Factor = default(1.0)
    """A factor on the wave's force and its uplift."""
    impulsive_factor: Ratio = default(1.0)
    """A further factor on the short, triangular pulse of the force and the uplift."""
    slow_factor: Ratio = default(1.0)
    """A further factor on the slow, sine-shaped part of the force and the uplift."""
    modification: tuple[Factor, Ratio, Ratio] = default((1.0, 1.0, 1.0))
    """Goda's factors λ1, λ2 and λ3, on the standing-wave pressure, the breaking pressure and the
    uplift."""
    bias: Bias = default({})

    def factors(self) -> WaveFactors:
        """Return the factors on Goda's loads."""
        return WaveFactors(
            impulsive=self.force_factor * self.impulsive_factor,
            slow=self.force_factor * self.slow_factor,
            modification=self.modification,
            **dict(self.bias),
        )

    def mean_tide(self) -> float:
        """Return the tide of one sample at its mean values."""
        return float(self.tide[0])


class Regular(_Waves):
    """Equal waves at the wall. They are not cut off at the breaking height."""

    kind: Literal["regular"]
    height: Distance
    """Height of each wave at the wall."""
    period: Duration
    """Period of each wave."""
    count: Annotated[Count, Field(ge=1, le=10**9)] = 1
    """The number of waves."""
    significant_height: Distance | None = None
    """The significant height at the wall. It places Goda's breaking depth, for which it is `height`
    / 1.8 if absent. With it, there are outputs for overtopping and armour."""

    def sea(self, site: SiteTable, batch: Batch) -> RegularWaves:
        """Return the waves as `mechanics` takes them."""
        keys = ("height", "period", "count", "significant_height", "tide", "angle")
        return RegularWaves(**{key: getattr(self, key) for key in keys})


class _Sea(_Waves):
    period: Duration | None = None
    """The significant wave period. Give it or `steepness`."""
    steepness: Steepness | None = None
    """Deep-water height over deep-water wavelength, in place of `period`."""
    refraction: Factor = default(1.0)
    """The factor on the deep-water height for refraction and diffraction."""
    height_factor: Factor = default(1.0)
    """A factor on every significant height: a code's partial factor, or the climate's uncertainty.
    A period from `steepness` grows with it; a storm's expressions read the height without it."""
    height_at: Literal["deep-water", "wall"] = "deep-water"
    """Where the significant heights are given. `wall` takes each as a nearshore wave model delivers
    it, after shoaling and breaking. `steepness` is then that height over the deep-water
    wavelength."""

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

    def highest_wave(self, site: SiteTable, height: Floats, **own: Floats) -> RegularWaves:
        """Return the design wave of a sea state, which may have its `own` period, tide or angle."""
        height, tide = height * self.height_factor, own.get("tide", self.tide)
        period = own["period"] if "period" in own else self.period_of(height[:, None])[:, 0]
        deep = given = height * self.refraction
        place, at_wall = (period, site.depth + tide, site.seabed_slope), self.height_at == "wall"
        if at_wall:
            deep = deep_water_height(
                given, period, lambda each: design_wave(each, *place).significant_height
            )
        wave = design_wave(deep, *place)
        scale = given / wave.significant_height if at_wall else 1.0
        return RegularWaves(
            height=scale * wave.highest,
            significant_height=scale * wave.significant_height,
            period=period,
            tide=tide,
            angle=own.get("angle", self.angle),
        )


class Design(_Sea):
    """The design wave: Hmax by Goda's surf-zone formulas, once."""

    kind: Literal["design"]
    height: Length
    """The significant height, in deep water unless `height_at` says otherwise."""

    def sea(self, site: SiteTable, batch: Batch) -> RegularWaves:
        """Return the waves as `mechanics` takes them."""
        return self.highest_wave(site, self.height)


class RandomWaves(_Sea):
    """What one storm and a life of storms share."""

    storm_hours: Hours = default(2.0)
    """How long a storm lasts."""
    breaking: Literal["cap", "goda"] = "cap"
    """`goda` draws the waves from Goda's distribution of broken waves, and is the better choice.
    `cap` moves every higher Rayleigh wave to the breaking height."""

    def storms(self, batch: Batch, height: Floats, **each: Floats) -> Storms:
        """Return storms of these heights. `each` holds what else differs from storm to storm."""
        height = height * self.height_factor[:, None]
        shared = {key: getattr(self, key)[:, None] for key in ("tide", "angle", "refraction")}
        period = each.pop("period") if "period" in each else self.period_of(height)
        shared["hours"] = self.storm_hours[:, None]
        return Storms(
            height=height,
            period=period,
            seeds=batch.seeds,
            count=None,
            breaking=self.breaking,
            height_at=self.height_at,
            damage=getattr(self, "damage", "adds-up"),
            **shared | each,
        )


class Storm(RandomWaves):
    """One storm of Rayleigh waves."""

    kind: Literal["storm"]
    height: Distance
    """The storm's significant height, in deep water unless `height_at` says otherwise."""

    def sea(self, site: SiteTable, batch: Batch) -> Storms:
        """Return the waves as `mechanics` takes them."""
        return self.storms(batch, self.height[:, None])
