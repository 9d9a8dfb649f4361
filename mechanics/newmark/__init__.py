"""The one integrator of rigid-plastic movement: rotation on a circle, sliding, earthquakes."""

from mechanics.newmark.block import Sliding, slide

__all__ = ["Sliding", "slide"]
