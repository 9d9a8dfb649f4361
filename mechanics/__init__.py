"""Deterministic limit states: numbers in, numbers out. Each sub-package is one subject.

Units are m, s, kN, kPa, kN/m³ and degrees, per metre of wall.
"""

__all__: list[str] = []
