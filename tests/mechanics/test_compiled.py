import os
import pickle
import subprocess
import sys

import numba
import numpy as np
import pytest

from mechanics.bearing.footing import subsoil
from mechanics.compiled import kernel
from mechanics.compiled.kernel import part
from mechanics.compiled.lanes import (
    Lanes,
    eight,
    highest,
    larger,
    load,
    lowest,
    one,
    spread,
    store,
    total,
)
from mechanics.compiled.records import record, records


def test_lanes_compute_as_arrays_do():
    @numba.njit
    def work(table):
        mixed = (2.0 - load(table, 0, 1) * 3.0) / (load(table, 1, 1) + spread(1))
        store(table, 2, 1, larger(mixed, 0.5))
        return total(mixed), lowest(mixed), highest(mixed)

    table = np.random.default_rng(0).random((3, 10))
    before, mixed = table.copy(), (2 - 3 * table[0, 1:9]) / (table[1, 1:9] + 1)
    assert work(table) == pytest.approx((mixed.sum(), mixed.min(), mixed.max()))
    assert list(table[2]) == [before[2, 0], *np.maximum(mixed, 0.5), before[2, 9]]


def test_a_cached_kernel_is_renewed_when_a_module_that_it_calls_changes(monkeypatch):
    module, stamp, source = (
        "mechanics.bearing.footing",
        kernel.source_stamp.__wrapped__,
        kernel._source,
    )
    assert subsoil._cache._opened()._cache_file._source_stamp == stamp(module)
    before = stamp(module)
    monkeypatch.setattr(kernel, "_source", lambda name: source(name) + "#" * name.endswith("lanes"))
    assert stamp(module) != before


def test_a_cache_of_older_source_is_passed_over_though_it_names_a_lost_class(monkeypatch, tmp_path):
    index, path = subsoil._cache._opened()._cache_file, tmp_path / "older.nbi"
    path.write_bytes(pickle.dumps(numba.__version__) + b"cmechanics.quantities\nLost\n.")
    monkeypatch.setattr(index, "_index_path", str(path))
    assert index.load("any signature") is None


def test_a_part_can_be_called_from_kernels_and_from_python():
    @part
    def double(value):
        return 2 * value

    assert numba.njit(lambda: double(1) + double(2))() == 6
    assert len(double.signatures) == 1
    assert double(4) == 8


def test_a_broken_cache_costs_only_a_compilation(tmp_path, monkeypatch):
    def double(value):
        return 2 * value

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert kernel.kernel(double)(1) == 2
    for file in (files := list(tmp_path.rglob("*.nb?"))):
        file.write_bytes(b"")
    assert files and kernel.kernel(double)(2) == 4

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(numba.core.caching.IndexDataCacheFile, "save", full)
    assert kernel.kernel(double)(1.5) == 3


def test_kernels_that_came_with_the_package_are_loaded(tmp_path, monkeypatch):
    def double(value):
        return 2 * value

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "builder"))
    kernel.kernel(double)(1)
    monkeypatch.setattr(kernel, "BUILT", tmp_path / "builder")
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "user"))
    installed = kernel.kernel(double)
    assert (installed(2), installed(1.5)) == (4, 3)
    assert list(installed.stats.cache_hits) == [(numba.int64,)]


def test_an_index_that_points_to_another_signatures_code_is_passed_over(tmp_path, monkeypatch):
    def double(value):
        return 2 * value

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    first = kernel.kernel(double)
    assert (first(1.25), first(1)) == (2.5, 2)
    of_floats, of_integers = sorted(tmp_path.rglob("*.nbc"))
    of_floats.write_bytes(of_integers.read_bytes())
    assert kernel.kernel(double)(1.25) == 2.5


def test_a_panel_is_read_eight_rows_at_a_time_or_one():
    @record
    class Panel:
        a: Lanes
        number: int
        b: Lanes

    @numba.njit
    def work(panels):
        rows = eight(panels, 8)
        rows.b, rows.number = 2 * rows.a, 7
        one(panels, 10).b += 0.5
        return one(panels, 11).a, one(panels, 15).number

    panels = np.zeros(2, Panel)
    panels["a"] = np.arange(16).reshape(2, 8)
    assert work(panels) == (11, 7)
    assert panels["b"].tolist() == [[0] * 8, [16, 18, 20.5, 22, 24, 26, 28, 30]]
    with pytest.raises(TypeError, match="number"):
        records(Panel, a=0.0, b=0.0)


@pytest.mark.parametrize(
    "line", ["from .lanes import one", "from . import lanes", "import mechanics.compiled.lanes"]
)
def test_every_form_of_import_is_in_the_stamp(monkeypatch, line):
    source = kernel._source
    monkeypatch.setattr(kernel, "_source", lambda name: line if "new" in name else source(name))
    assert "mechanics.compiled.lanes" in kernel._imports.__wrapped__("mechanics.compiled.new")


def test_the_private_options_of_numba_do_what_they_are_used_for():
    def first(values):
        return values[0]

    assert kernel.leaning_holds()
    counted, hot = kernel.kernel(first), kernel.inline(first)
    assert counted._cache.__class__ is kernel._Cache
    assert hot.targetoptions["forceinline"] and hot(np.ones(1)) == 1
    with pytest.raises(Exception, match="NRT"):
        kernel.inner(lambda: np.zeros(3))()


def test_without_a_private_part_of_numba_kernels_are_plain_and_right(monkeypatch):
    monkeypatch.delattr(numba.core.caching.Cache, "flush")
    monkeypatch.delattr(numba.core.caching._Cache, "flush")
    assert not kernel.leaning_holds.__wrapped__()
    monkeypatch.setattr(kernel, "leaning_holds", lambda: False)
    double = kernel.pasted(lambda value: 2 * value)
    twice = kernel.kernel(lambda value: double(double(value)))
    assert twice(1.5) == 6 and not isinstance(twice._cache, kernel._Cache)


UNCOMPILED = """
from mechanics.breakwater import RegularWaves, movement
from mechanics.earth_pressure import Backfill, heel_thrust
from mechanics.slip import Circle, stability
from tests.mechanics.breakwater.sections import STANDARD, breakwater
from tests.mechanics.slip.sections import simple, soil

shaken = simple(water=[[0, 6], [60, 1]], seismic_coefficient=0.1)
print(stability(shaken, Circle(32, 24, 26), method="spencer").safety_factor[0])
print(heel_thrust(Backfill(soil=soil(0.0, 30.0)), 6.0, 2.0).horizontal[0])
print(movement(breakwater(STANDARD), RegularWaves(height=14.0, period=14.0)).settlement[0])
"""


@pytest.mark.slow
def test_kernels_run_uncompiled_for_a_debugger(capsys):
    plain = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", UNCOMPILED], env=plain, text=True)
    exec(UNCOMPILED)
    compiled = [float(each) for each in capsys.readouterr().out.split()]
    assert [float(each) for each in printed.split()] == pytest.approx(compiled, rel=1e-6)
