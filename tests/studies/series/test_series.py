"""From a record of sea states to the storms of a life."""

import gzip

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import studies
from studies.errors import StudyError
from studies.files import UserFile
from studies.inputs.wording import quantity_rows
from studies.runs.plan import load
from studies.series.reading import Choices, Series, read_series
from studies.series.storms import record_peaks
from tests.studies.series import made_up

TIMES, HEIGHTS, PEAKS = made_up.sea_states(12, step=3)
TEXT = made_up.as_csv(TIMES, HEIGHTS)
RECORD, EACH = "model.waves.record", "model.waves.each_storm"


def read(*texts, **choices):
    contents = (text if isinstance(text, bytes) else text.encode() for text in texts)
    files = tuple(UserFile(f"buoy{n}.txt", each) for n, each in enumerate(contents))
    return read_series(files, Choices(**choices))


def series(times=TIMES, heights=HEIGHTS):
    return Series(times.astype("datetime64[s]"), heights, np.nan * heights, "", ())


@pytest.fixture
def study(example, write):
    write(TEXT, "buoy.csv")
    text = example("breakwater-life").read_text().partition("[model.waves]")[0]
    waves = '[model.waves]\nkind = "life"\nrecord = { file = "buoy.csv", threshold = 3.0 }\n'
    return write(text + waves)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,Hs", "%Y-%m-%dT%H:%M:%SZ,{}"),
        ("time Hs", "%Y-%m-%d %H:%M {}"),
        ("date time Hm0", "%Y/%m/%d %H:%M {}"),
        ("Station 7\n\nDate;Hour;H1/3 [m]", "%d.%m.%Y;%H;{}"),
        ("Date,VHM0", "%m/%d/%Y %I:%M %p,{}"),
        ("Date,Hs", "%d-%b-%y %H:%M,{}"),
        ("time,swh\nUTC,m", "%Y%m%d%H,{}"),
        ("YY MM DD hh WVHT", "%y %m %d %H {}"),
        ("#YY MM DD hh mm WVHT SwH\n#yr mo dy hr mn m m", "%Y %m %d %H %M {} 0.1"),
        ("年,月,日,時,有義波高(m)", "%Y,%m,%d,%H,{}"),
    ],
)
def test_a_record_is_read_as_it_was_written(header, row):
    times = pd.DatetimeIndex(TIMES[:400])
    lines = [time.strftime(row).format(h) for time, h in zip(times, HEIGHTS, strict=False)]
    for rows in (lines, lines[::-1]):
        found = read("\n".join([header, *rows]))
        assert (found.times == TIMES[:400]).all() and (found.heights == HEIGHTS[:400]).all()


def test_gaps_units_and_periods():
    rows = ["0,120,8.4", "1,MM,9", "2,9999,9", "3,-999,9", "4,,9", "5,99,99.00"]
    found = read("time,Hs (cm),Tp\n" + "".join(f"2020-01-31 0{row}\n" for row in rows))
    assert found.heights == pytest.approx([1.2, 0.99])
    assert found.periods == pytest.approx([8.0, np.nan], nan_ok=True)
    assert "converted" in found.notes[0]


def test_gzip_netcdf_and_several_files():
    early, late = (made_up.as_csv(TIMES[at], HEIGHTS[at]) for at in (slice(200), slice(200, 400)))
    heights = (("time", "latitude"), HEIGHTS[:400, None], {"units": "m"})
    stored = xr.Dataset({"swh": heights}, {"time": TIMES[:400].astype("datetime64[ns]")})
    for files in (
        [late, gzip.compress(early.encode())],
        [bytes(stored.to_netcdf(engine="h5netcdf"))],
    ):
        assert (read(*files).heights == HEIGHTS[:400]).all()
    assert "not used for NetCDF" in read(*files, time=("valid_time",)).notes[0]
    with pytest.raises(StudyError, match="times are repeated"):
        read(early, early)
    assert len(read(early, early, sort=True).times) == 200


def test_the_files_as_they_were_downloaded(shared):
    folder = shared / "reference/series"
    buoy = read((folder / "ndbc-46097-realtime.txt").read_bytes())
    assert (str(buoy.times[-1]), buoy.heights[-1]) == ("2019-04-02T13:20:00", 1.5)
    assert buoy.periods[-2] == pytest.approx(15 / 1.05)
    year = read((folder / "sea-states-one-year.txt").read_bytes())
    assert (year.heights[0], year.periods[0]) == pytest.approx((0.2845, 1.2 * 4.7252))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            ["01 00,1", "01 02,1", "01 01,1", "01 03,1"],
            "line 4: the time 2020-01-01 01:00 is out of",
        ),
        (
            ["01 00,1", "01 01,1", "01 01,2", "01 03,1"],
            "line 4: the time 2020-01-01 01:00 is repea",
        ),
        (["01 00,1", "01 01,1", "01 02,1", "32 03,1"], "line 5: '2020-01-32 03' is no real date"),
        (["01 00,1", "01 01,1", "01 02,1", "01 03,250"], "line 5: no sea state has 250 m"),
        (["01 00,1", "01 01,1", "01 02,1", "01 03,1,5"], "line 5"),
    ],
)
def test_a_faulty_row_is_named(rows, words):
    with pytest.raises(StudyError, match=words):
        read("time,Hs\n" + "".join(f"2020-01-{row}\n" for row in rows))


def test_an_ambiguous_date_is_not_guessed():
    text = "time,Hs\n01/02/2020 00:00,1\n01/02/2020 01:00,2\n"
    with pytest.raises(StudyError, match="date_order"):
        read(text)
    assert str(read(text, date_order="dmy").times[0]).startswith("2020-02-01")


def test_the_storms_are_those_that_were_put_in():
    found = record_peaks(read(TEXT), 3.0, 48.0, 1)
    assert found.heights == pytest.approx(PEAKS)
    assert (found.rate, found.years) == pytest.approx((made_up.RATE, 12), rel=0.002)
    assert found.steepnesses == pytest.approx(made_up.STEEPNESS, rel=0.1)
    time = np.linspace(-24, 24, 481)
    hours = np.exp(-2 * 1.8**2 * np.expm1((time / made_up.WIDTH) ** 2)).sum() / 10
    assert found.hours == pytest.approx(hours, rel=0.05)


def test_missing_winters_do_not_lower_the_rate():
    days = np.arange("1980", "2000", dtype="datetime64[D]")
    january = days.astype("datetime64[M]").astype(int) % 12 == 0
    stormy = january & ((days - days.astype("datetime64[M]")).astype(int) % 10 == 5)
    kept = ~january | (days.astype("datetime64[Y]").astype(int) % 2 == 0)
    found = record_peaks(series(days[kept], np.where(stormy, 5.0, 1.0)[kept]), 3.0, 48.0, 1)
    assert found.rate == pytest.approx(3.0)


def test_annual_maxima_leave_out_a_year_that_was_hardly_seen():
    maxima = pd.Series(HEIGHTS, TIMES).resample("YS").max()
    lowest = maxima.idxmin()
    kept = (lowest + pd.Timedelta(days=100) > TIMES) | (pd.DatetimeIndex(TIMES).year != lowest.year)
    found = record_peaks(series(TIMES[kept], HEIGHTS[kept]), None, 48.0, 1)
    assert found.heights == pytest.approx(maxima.drop(lowest).values)
    assert found.rate is None and str(lowest.year) in found.notes[0]


def test_a_spike_is_doubted():
    spiked = np.where(np.arange(len(HEIGHTS)) == 3, 12.0, HEIGHTS)
    assert "faulty reading" in record_peaks(series(heights=spiked), 3.0, 48.0, 1).notes[0]


def test_a_run_of_nines_that_could_be_a_storm_is_doubted():
    coded = np.where(np.arange(len(HEIGHTS)) // 8 == 5, 9.99, HEIGHTS)
    assert "missing = [9.99]" in record_peaks(series(heights=coded), 3.0, 48.0, 1).notes[0]
    assert not record_peaks(series(), 3.0, 48.0, 1).notes


def test_a_record_gives_the_life_its_climate(study):
    family = {f"{EACH}.height.dist": "exponential", "model.waves.return_period": 50}
    result = studies.run(study, set=family | {f"{RECORD}.return_periods": [5, 50]})
    level = 3 + (PEAKS - 3).mean() * np.log(made_up.RATE * 50)
    assert result["details"]["return_level"].sel(return_period=50) == pytest.approx(level, rel=1e-3)
    model, batch = load(study, family).studies[0].at_means()
    storm = model.waves.design_storm(batch)
    assert storm["height"] == pytest.approx(level, rel=1e-3)
    assert storm["period"] == pytest.approx(np.sqrt(0.6407 * level / made_up.STEEPNESS), rel=0.03)


def test_the_study_s_own_keys_overrule_the_record(study):
    own = {"model.waves.storm_hours": 2.0, "model.waves.steepness": 0.02}
    loaded = load(study, own | {f"{EACH}.height": "peak * (1 + 0.01 * year)"}).studies[0]
    model, batch = loaded.at_means()
    sea = model.waves.sea(model.site, batch)
    assert sea.hours == 2 and sea.period == pytest.approx(
        np.sqrt(0.64071 * sea.height / 0.02), 1e-4
    )
    assert sea.height[0, -100:].mean() > 1.2 * sea.height[0, :100].mean()
    assert not [warning for warning in loaded.warnings if "not used" in warning]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        (f"{RECORD}.threshold=20", "threshold, 20 m, is above every value of the record"),
        (f"{RECORD}.threshold={np.sort(PEAKS)[-3]}", "only 2 pass the threshold"),
        (f"{RECORD}.height=Hmax", "has no column 'Hmax'"),
        (f"{RECORD}.year_starts=7", "year_starts is for annual maxima"),
        ("model.waves.storms_per_year=3", "the rate comes from the record"),
        (f"{EACH}.height=5", "the heights come from the record"),
        (f"{EACH}.height.dist=gumbel", "must be one of gpd"),
    ],
)
def test_a_mistake_is_named_once(run, study, setting, words):
    outcome = run(study, setting)
    assert outcome.status == 2 and words in outcome.err, outcome.err
    assert len(outcome.err.strip().splitlines()) == 1, outcome.err


@pytest.mark.slow
def test_the_report_shows_the_record_under_a_sweep(revet, study, tmp_path):
    sweep = f"sweep.{RECORD}.threshold=[3.0, 3.5]"
    assert revet("run", study, "--out", "out", "--set", sweep).status == 0
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "72 storms pass 3 m" in page and "the choice of threshold" in page


def test_a_storm_length_that_the_record_overrules_is_not_listed(study):
    key = "model.waves.storm_hours"
    for own in ({}, {key: 3.0}):
        listed = [row[0] for row in quantity_rows(load(study, own).studies[0], ())]
        assert (key in listed) == bool(own)
