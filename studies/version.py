"""The version of revet, and of the libraries that its numbers depend on."""

VERSION = "0.1.0"
_LIBRARIES = ("numpy", "scipy", "numba", "openturns", "xarray", "joblib")


def versions() -> dict[str, str]:
    """Return each version by its package's name."""
    from importlib import metadata  # Too slow for `revet --help`.

    return {"revet": VERSION, **{name: metadata.version(name) for name in _LIBRARIES}}
