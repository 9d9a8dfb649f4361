"""Finite elements in motion: water, modes, harmonic response and time steps. Nothing is public."""
