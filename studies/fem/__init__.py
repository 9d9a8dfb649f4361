"""What the finite-element models share: mesh settings, stored fields and their plots."""
