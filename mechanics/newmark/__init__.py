"""The one integrator of rigid-plastic movement: rotation on a circle, sliding, earthquakes."""

__all__: list[str] = []
