"""Fixtures for every test: the command, small study files, and the public reference cases."""

import gc
import json
from dataclasses import dataclass
from pathlib import Path

import pytest
import xarray as xr
from hypothesis import settings

from studies.command import main
from studies.results import storage

gc.set_threshold(50_000)  # As the command does: compiling is slowed by collecting often.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Give the slope's kernels to one worker first, so that two do not both compile them."""
    slip = Path(__file__).parent / "mechanics/slip"
    items.sort(key=lambda item: item.path.parent != slip)
    for item in items:
        group = "slip" if item.path.parent == slip else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def revet(capsys, tmp_path, monkeypatch):
    """The command, run in this process in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture
def run(revet, request, monkeypatch):
    """`revet run` on one worker, as JSON, with settings such as "model.caisson.width=22".

    Writing the result is half of a small run. So an everyday test's is written when it is opened.
    """
    unwritten, opener = {}, xr.open_datatree

    def later(result, path):
        unwritten[path.resolve()] = result
        return storage.replace_file(path, b"")

    def opened(path, **options):
        if (place := Path(path).resolve()) in unwritten and not place.stat().st_size:
            storage.save_result(unwritten[place], place)
        return opener(path, **options)

    monkeypatch.setattr(xr, "open_datatree", opened)

    def call(study, *settings):
        flags = [word for setting in settings for word in ("--set", setting)]
        with monkeypatch.context() as patch:
            if not request.node.get_closest_marker("slow"):
                patch.setattr("studies.runs.running.save_result", later)
            return revet("run", study, "--json", "--no-report", "--jobs", 1, *flags)

    return call


@pytest.fixture
def write(tmp_path):
    """Write a study, or another file, and return its path."""

    def call(text, name="study.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return call


@pytest.fixture
def example(revet, write):
    """Print an example into a file, and return its path."""
    return lambda name: write(revet("example", name).out, f"{name}.toml")


@pytest.fixture
def shared():
    """The folder of public cases beside the project. Tests that need it skip without it."""
    if not SHARED.is_dir():
        pytest.skip("the folder of reference cases is not beside the project")
    return SHARED
