"""The command as a user meets it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
HEAVY = {"numpy", "scipy", "numba", "openturns", "xarray", "pydantic", "matplotlib", "rich"}


def call(*words, **options):
    return subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)


@pytest.mark.parametrize("words", [["--help"], ["example"], ["example", "breakwater-life"]])
def test_help_and_examples_import_nothing_heavy(words):
    done = call(sys.executable, "-X", "importtime", "-m", "studies", *words, cwd=ROOT, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "studies.command" in imported
    assert not imported & HEAVY


def test_the_other_reliability_package_is_named(tmp_path):
    (tmp_path / "reliability").mkdir()
    (tmp_path / "reliability/__init__.py").write_text("")
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = call(sys.executable, "-m", "studies", "run", "a.toml", cwd=tmp_path, env=environment)
    assert done.returncode == 2
    assert "environment of its own" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_installs_into_a_clean_environment_and_runs_read_only(source, tmp_path):
    """The installed folder's caches are blocked by files, which stops root as well."""
    environment = {
        k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "NUMBA_CACHE_DIR")
    }
    options = {"cwd": tmp_path, "env": environment, "check": True}
    call(sys.executable, "-m", "venv", "env", **options)
    pip, revet, package = (
        tmp_path / "env/bin/pip",
        tmp_path / "env/bin/revet",
        f"git+{ROOT.as_uri()}",
    )
    if source == "wheel":
        call(pip, "wheel", "--no-deps", package, **options)
        package = next(tmp_path.glob("revet-*.whl"))
    call(pip, "install", "--no-compile", package, **options)
    for module in tmp_path.glob("env/lib/*/site-packages/mechanics/**/__init__.py"):
        module.with_name("__pycache__").touch()
    environment["XDG_CACHE_HOME"] = str(tmp_path / "cache")
    (tmp_path / "life.toml").write_text(call(revet, "example", "breakwater-life", **options).stdout)
    first, second = (
        call(revet, "run", "life.toml", "--set", "analysis.samples=200", **options)
        for _ in range(2)
    )
    assert ("Compiling" in first.stderr, "Compiling" in second.stderr) == (True, False)
    assert (tmp_path / "results/life/report.html").stat().st_size > 10_000
