"""The version of revet, and of the libraries that its numbers depend on."""

import functools

VERSION = "0.1.0"
_LIBRARIES = ("numpy", "scipy", "numba", "openturns", "xarray", "joblib")


def versions() -> dict[str, str]:
    """Return each version by its package's name."""
    return {"revet": VERSION, **{name: _installed(name) for name in _LIBRARIES}}


@functools.cache
def _installed(package: str) -> str:
    from importlib import metadata  # Too slow for `revet --help`.

    return metadata.version(package)
