"""Values that are possible, but more likely a slip of unit."""

from collections.abc import Iterator

from studies.schema.quantity import Quantity

_LARGEST_LIKELY_COV = 2


def likely_slips(key: str, quantity: Quantity, typical: float) -> Iterator[str]:
    """Yield a question for each likely slip in a quantity, given its typical value."""
    unit, cov = quantity.physical.unit, getattr(quantity.source, "cov", None) or 0
    if cov > _LARGEST_LIKELY_COV:
        yield f"cov = {cov:g} is {cov * 100:,.0f} %; for {cov:g} %, write {cov / 100:g}"
    if unit == "°" and key.endswith("friction_angle") and 0 < typical < 1.6:
        yield f"{typical:.3g}° is very small; if that is in radians, give it in degrees"
    if not unit and key.endswith("friction") and typical > 2:
        yield f"{typical:.3g} is very high for a coefficient; if that is an angle, give its tangent"
    if unit == "kN/m³" and 0 < typical < 3:
        yield f"{typical:.3g} kN/m³ is very light; if that is in t/m³, multiply it by 9.81"
    if unit == "kN/m³" and typical > 100:
        yield f"{typical:.4g} kN/m³ is very heavy; if that is in kg/m³, multiply it by 0.00981"
