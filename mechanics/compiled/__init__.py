"""How kernels are compiled, cached and vectorised. Nothing here is public."""
