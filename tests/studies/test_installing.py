"""The command as a user meets it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from studies import open_result

ROOT = Path(__file__).parents[2]
FEW = "--set", "analysis.samples=200"
HEAVY = {"numpy", "scipy", "numba", "openturns", "xarray", "pydantic", "matplotlib", "rich"}


def call(*words, **options):
    return subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)


@pytest.mark.parametrize("words", [["--help"], ["example"], ["example", "breakwater-life"]])
def test_help_and_examples_import_nothing_heavy(words):
    done = call(sys.executable, "-X", "importtime", "-m", "studies", *words, cwd=ROOT, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "studies.command" in imported
    assert not imported & HEAVY


def test_a_plain_slope_imports_no_more_than_it_needs(tmp_path):
    words = "-X", "importtime", "-m", "studies", "run", ROOT / "studies/examples/slope.toml"
    done = call(sys.executable, *words, "--no-report", "--out", tmp_path, cwd=ROOT, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    unneeded = {"openturns.dist", "scipy.stats._stats_py", "scipy.optimize._minimize", "dask.base"}
    assert "numba" in imported and not imported & (unneeded | {"matplotlib", "netgen"})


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
    assert "Compiling" not in call(revet, "run", "life.toml", *FEW, **options).stderr
    assert (tmp_path / "results/life/report.html").stat().st_size > 10_000
    block = call(revet, "example", "sliding-block", **options).stdout
    (tmp_path / "block.toml").write_text(block)
    first, second = (call(revet, "run", "block.toml", **options) for _ in range(2))
    assert ("Compiling" in first.stderr, "Compiling" in second.stderr) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("platform", "macos"),
    [
        ("x86_64-manylinux_2_28", ""),
        ("aarch64-manylinux_2_28", ""),
        ("x86_64-pc-windows-msvc", ""),
        ("x86_64-apple-darwin", "13.0"),
        ("aarch64-apple-darwin", "14.0"),
    ],
)
def test_wheels_resolve_on_each_platform_that_the_readme_names(platform, macos):
    pytest.importorskip("uv")
    words = "pip compile pyproject.toml --all-extras --only-binary :all: --python-version 3.11"
    command = sys.executable, "-m", "uv", *words.split(), "--python-platform", platform
    done = call(*command, cwd=ROOT, env={**os.environ, "MACOSX_DEPLOYMENT_TARGET": macos or "13.0"})
    assert done.returncode == 0, done.stderr
    assert ("netgen-mesher==" in done.stdout) == (platform != "aarch64-manylinux_2_28")


def test_a_file_that_another_program_holds_does_not_cost_the_run(
    revet, example, monkeypatch, caplog
):
    """Windows refuses to replace such a file, which is imitated here."""
    study, replace = example("form-resistance-load"), Path.replace
    assert revet("run", study, "--out", "out", "--no-report", "--export", "xlsx").status == 0

    def unless_held(source, target):
        if target.name in ("result.nc", "tables.xlsx"):
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", unless_held)
    outcome = revet(
        "run", study, "--out", "out", "--no-report", "--export", "xlsx", "--set", "analysis.seed=5"
    )
    assert outcome.status == 0 and "result-2.nc" in outcome.out and "tables-2.xlsx" in outcome.out
    assert "is open in another program" in caplog.text
    assert [open_result(f"out/{name}.nc").attrs["seed"] for name in ("result", "result-2")] == [
        0,
        5,
    ]
