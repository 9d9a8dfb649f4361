"""The one integrator of rigid-plastic movement: rotation on a circle, sliding, earthquakes."""

from mechanics.newmark.block import Sliding, SlidingHistory, slide, sliding_history

__all__ = ["Sliding", "SlidingHistory", "slide", "sliding_history"]
