"""Limit equilibrium by slices, on any layered section."""

__all__: list[str] = []
