"""A caisson embedded in ground that takes no tension, beside the same in linear ground."""

from mechanics.embedded_caisson.response import CaissonLoads, CaissonResponse, caisson_response
from mechanics.embedded_caisson.section import CaissonSection

__all__ = ["CaissonLoads", "CaissonResponse", "CaissonSection", "caisson_response"]
