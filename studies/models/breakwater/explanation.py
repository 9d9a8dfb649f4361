"""The method of a breakwater study in words, for the report."""

import xarray as xr

LIMITS = {"new": "the depth of the slip arc under the heel", "old": "the mound's thickness"}
"""What bounds the settlement, by `settlement_rule`."""

_RULES = {
    "new": "The settlement is that of the heel, as the caisson follows the arc",
    "old": "By the old rule, the settlement is that of the arc's start along its tangent",
}
_WAVES = (
    "Wave pressures are Goda's, with Takahashi's impulsive coefficient. They give the horizontal "
    "force P and the uplift U; W′ is the caisson's weight in water, and μ its friction on the "
    "mound. In a storm the heights are Rayleigh about the significant height after Shuto's "
    "shoaling, cut off at Goda's breaking height. In time, the force is the larger of a triangular "
    "pulse and a reduced sine; the constants of that form are standard practice, not confirmed "
    "against their source."
)
_MOVEMENT = (
    "The caisson bears on a uniform strip of width 2b′ that ends at the heel, where b′ is the "
    "distance from the heel to the resultant. F is the lowest simplified Bishop factor, with "
    "buoyant weights, of the circles through the strip's seaward end. While F is below F*, the "
    "mound turns on its circle by Newmark's method. {rule}; its limit S_L is {limit}. The caisson "
    "slides by Newmark's method too, computed apart, which is on the safe side."
)
_CHOICES = (
    "These are revet's choices, where the source is silent: the strip follows the force in time; "
    "the inertia is that of the saturated soil and the whole caisson; a wave settles by the most "
    "that any circle gives which is critical between first yield and its peak; waves add up, each "
    "from the undeformed section, to at most the largest limit settlement of those circles."
)
_SOURCES = (
    "Source: Watabe, Shimosako, Asanuma, Inagaki and Isayama, on the expected deformation of a "
    "breakwater mound from large-scale hydraulic model tests (in Japanese). At second hand: Goda, "
    "Random Seas and Design of Maritime Structures; Takahashi, Tanimoto and Shimosako (1994); "
    "Shuto (1974); Bishop (1955); Newmark (1965)."
)


def breakwater_explanation(details: xr.Dataset) -> list[str]:
    """Return the loads, the movement, revet's own choices, and the sources."""
    rule = details["settlement_rule"].item()
    return [_WAVES, _MOVEMENT.format(rule=_RULES[rule], limit=LIMITS[rule]), _CHOICES, _SOURCES]
