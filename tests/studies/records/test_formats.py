import contextlib
import time

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings, strategies

from studies.errors import StudyError
from studies.records import read_record
from tests.studies.records.written import (
    FORMATS,
    GAL,
    STEP,
    G,
    cesmd,
    columns,
    esm,
    knet,
    peer,
    smc,
    wrapped,
)


@pytest.fixture
def read(tmp_path):
    def call(content, **settings):
        path = tmp_path / "quake.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_record(path, **settings)

    return call


def assert_is_the_motion(record, factor=1):
    assert record.motion.acceleration == pytest.approx(factor * G, rel=1e-4)
    assert record.motion.time_step == pytest.approx(STEP)


SAVED = {
    "plain": str.encode,
    "mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "lower case": lambda text: text.lower().encode(),
    "upper case": lambda text: text.upper().encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "DOS end": lambda text: (text + "\x1a\n").encode(),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", FORMATS)
def test_each_format_is_recognised_by_its_content(read, name, saved):
    record = read(SAVED[saved](FORMATS[name]))
    assert record.format == name
    assert_is_the_motion(record)
    assert not [text for text in record.warnings if "has channels" not in text]


SPELLINGS = {
    "old PEER": peer(
        "NPTS=  20, DT= .01000 SEC",
        "ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS: HP=0.2 Hz LP=15.0 Hz",
    ),
    "PEER with peaks": peer(
        units="ACCELERATION TIME HISTORY IN UNITS OF G,  PGA= .48 G, PGV= 39.6 CM/SEC, PGD= 9 CM"
    ),
    "numbers first": peer("20    0.0100    NPTS, DT"),
    "poles": peer("NPTS=20,DT=1.0E-02 SEC, 4 POLE @ 0.1 HZ"),
    "PEER by hand": peer(units="The units are (g)"),
    "PEER in gal": "x\nUNITS OF CM/S/S\nNPTS= 20, DT= .01\n" + wrapped(GAL, "8.3f", 8),
    "Fortran double": peer().replace("E-0", "D-0"),
    "PEER with decimal commas": peer().replace(".", ","),
    "padded with zeros": peer() + "  .0000000E+00  .0000000E+00\n",
    "semicolons": columns("Zeit [s];Beschleunigung [cm/s²]", "{:.2f};{:.3f}").replace(".", ","),
    "tabs": columns("Quay, 2000\n\nTIME\tACC (GAL)", "{:.2f}\t{:.3f}"),
    "spaces": columns("Time (s)  Acc (cm/sec/sec)", "{:8.2f} {:12.4e}"),
    "spaces and commas": columns("t[s] a[gal]", "{:.2f} {:.3f}").replace(".", ","),
    "quoted": columns('"time","acc_gal"', '"{:.2f}","{:.3f}"'),
    "units row": columns("time,acceleration\ns,cm/s2"),
    "unit above": columns("# PGV 30 cm/s\n# Units: gal\n# time, value"),
    "time second": columns("acc (gal),time (s)", "{1:.3f},{0:.2f}"),
    "milliseconds": columns("t (ms),a (gal)", "{:.2f}e3,{:.3f}"),
    "beside velocity": columns("t,vel (cm/s),acc (cm/s2)", "{:.2f},1.5,{:.3f}"),
    "step above": columns("# dt = 0.01\n# unit: gal", "{1:.3f}"),
    "Shift-JIS": columns("時間(s),加速度(gal)").encode("cp932"),
    "Windows-1252": columns("Durée (s),Accélération (cm/s²)").encode("cp1252"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_other_spellings_give_the_same_motion(read, name):
    assert_is_the_motion(read(SPELLINGS[name]))


def test_settings_fill_in_what_a_file_does_not_say(read):
    assert_is_the_motion(read(wrapped(GAL / 100, ".5f", 1), unit="m/s2", time_step=STEP))
    assert_is_the_motion(read(columns(""), unit="gal"))
    counted = "".join(f"{at},{gal}\n" for at, gal in enumerate(GAL, 1))
    assert_is_the_motion(read(counted, unit="gal", time_step=STEP))
    assert_is_the_motion(read(esm(), unit="gal", time_step=STEP))


def test_times_printed_too_short_are_still_even(read):
    text = "".join(f"{at / 128:.3f},0.1\n" for at in range(1281))
    assert read(text, unit="g").motion.time_step == 1 / 128


def test_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["Quay"],
        [],
        ["Time (s)", "Acc (gal)"],
        *zip(STEP * np.arange(20), GAL, strict=True),
    ]:
        book.active.append(row)
    book.save(tmp_path / "quake.xlsx")
    assert_is_the_motion(read_record(tmp_path / "quake.xlsx"))


@pytest.mark.parametrize(("channel", "factor"), [(1, 1), (3, -1), ("360", -1), ("UP", 0.5)])
def test_a_v2_channel_is_chosen_by_number_or_direction(read, channel, factor):
    assert_is_the_motion(read(cesmd(), channel=channel), factor)


def test_the_first_horizontal_v2_channel_is_the_default(read):
    assert_is_the_motion(read(cesmd([("Up", 0.5), ("90 Deg", 1)])))


@pytest.mark.parametrize("channel", [2, "ew"])
def test_a_column_is_chosen_by_number_or_name(read, channel):
    timed = columns("t,NS (gal),EW (gal)", "{:.2f},0.5,{:.3f}")
    rated = columns("SAMPLING RATE= 100Hz\nUNIT  = gal(cm/s/s)\n NS, EW, UD", "0.5,{1:.3f},0.1")
    assert_is_the_motion(read(timed, channel=channel))
    assert_is_the_motion(read(rated, channel=channel))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (cesmd(), "channel 1 is used"),
        (knet("U-D"), "vertical"),
        (knet("1"), "borehole"),
        (peer().replace("Quay, 90", "Quay, UP"), "vertical"),
        (esm().replace("HNE", "HNZ"), "vertical"),
        (knet().replace("2000(gal)", "1000(gal)"), "its header says"),
        (columns(row="{:.2f}e3,{:.3f}"), "too coarse"),
    ],
    ids=lambda value: value[:20],
)
def test_a_doubtful_record_warns(read, text, warning):
    assert warning in " ".join(read(text).warnings)


def without_line(text, index):
    lines = text.splitlines(keepends=True)
    del lines[index]
    return "".join(lines)


REFUSED = {
    "short PEER": (without_line(peer(), -1), "15 points, but its header says 20"),
    "long PEER": (peer("NPTS= 15, DT= .01"), "20 points, but its header says 15"),
    "cut in a number": (peer()[:-5], "line 8: ends within the number"),
    "short K-NET": (without_line(knet(), -1), "16 points, but its header says 20"),
    "short V2": (without_line(cesmd(), 8), "12 points, but its header says 20"),
    "short SMC": (without_line(smc(), -1), "16 points, but its header says 20"),
    "short ESM": (without_line(esm(), -1), "19 points, but its header says 20"),
    "short columns": (columns("# NPTS = 30\nt,a (g)"), "20 points, but its header says 30"),
    "VT2": (peer(units="VELOCITY TIME SERIES IN UNITS OF CM/S"), "holds velocities"),
    "DT2": (peer(units="DISPLACEMENT TIME SERIES IN UNITS OF CM"), "holds displacements"),
    "SMC velocity": (smc("3 VELOCITY"), "holds velocities"),
    "ESM velocity": (esm("VELOCITY", "cm/s"), "holds velocities"),
    "ESM spectrum": (esm("ACCELERATION RESPONSE SPECTRUM"), "holds a spectrum"),
    "velocity column": (columns("t,Velocity"), "holds velocities"),
    "a velocity's unit": (columns("t,Acceleration (cm/s)"), "holds velocities"),
    "V1": ("Uncorrected Accelerogram Data\nChan 1: 90 Deg\n1.0 2.0\n", "uncorrected"),
    "uncorrected SMC": (smc("1 UNCORRECTED ACCELEROGRAM"), "use the corrected"),
    "uneven SMC": (smc(rate=1.7e38), "uneven"),
    "a row missing": (without_line(columns(), 6), "line 7: has uneven time steps"),
    "a time moved": (columns().replace("0.05,", "0.052,"), "uneven time steps"),
    "no unit": (columns("t,a"), "does not say its unit"),
    "no step": (columns("a (g)", "{1}"), "does not say its time step"),
    "odd PEER unit": (peer(units="ACCELERATION IN UNITS OF FURLONGS"), "FURLONGS' is unknown"),
    "odd ESM unit": (esm(units="counts"), "'counts' is unknown"),
    "a multiple": (columns("t,acc (cm/s2 x 10)"), "is unknown"),
    "thousandths": (columns("t,acc (mg)"), "is unknown"),
    "zero step": (peer("NPTS= 20, DT= 0"), "DT must be a number above 0"),
    "overflowed field": (peer().replace("E-01", "****", 1), "line 5: .* is not a number"),
    "too many points": (peer("NPTS= 999999999, DT= .01"), "limit of 2,000,000 points"),
    "several columns": (columns("t,NS,EW", "{:.2f},1.5,{}"), "channels 1 NS, 2 EW"),
    "times alone": (columns("", "{:.2f},{} g"), "holds times"),
    "nothing": ("", "is empty"),
    "not text": (bytes(range(256)), "is not text"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_record_is_refused_by_name(read, name):
    text, reason = REFUSED[name]
    with pytest.raises(StudyError, match=f"quake.dat.*{reason}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "setting", "reason"),
    [
        (peer(), {"unit": "gal"}, "says that its unit is g"),
        (peer(), {"time_step": 0.02}, "has a step of 0.01 s"),
        (peer(), {"channel": 2}, "one channel only"),
        (cesmd(), {"channel": 4}, r"3 \(360 Deg\)"),
        (columns("t,Velocity (m/s)"), {"unit": "g"}, "holds velocities"),
    ],
    ids=range(5),
)
def test_a_setting_never_overrules_the_file(read, text, setting, reason):
    with pytest.raises(StudyError, match=reason):
        read(text, **setting)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (columns("Period (s),Acc (g)"), "holds a spectrum"),
        (columns("f [Hz],Acc (g)"), "holds a spectrum"),
        (columns("Time (µs),Acc (g)"), "must be in s or ms"),
        (columns("Time (s),Acc (nm/s2)"), "is unknown"),
        ("200\n" + "0.01\n-0.02\n" * 100, "line 1: 200 looks like the number of points"),
        ("200\n0.01\n" + "0.01\n-0.02\n" * 100, "line 1: 200 looks like the number of points"),
    ],
    ids=range(6),
)
def test_columns_that_only_look_like_a_record_are_refused(read, text, reason):
    with pytest.raises(StudyError, match=reason):
        read(text, unit="g", time_step=STEP)


def test_a_column_named_as_vertical_is_warned_of(read):
    assert "vertical component" in read(columns("Time (s),UD (g)")).warnings[0]


def test_a_file_is_parsed_once_until_it_changes(read):
    assert read(peer()) is read(peer())
    assert read(peer().replace(".0100", ".0200")).motion.time_step == 0.02


PIECES = strategies.sampled_from(
    [*'0-.,;:"\t\n #(E', "", "1e999", "1e308", "nan", "9" * 400, "１", "²", "٣", "\0", "NPTS", "/&"]
)
EDITS = strategies.tuples(strategies.integers(0, 999), strategies.integers(0, 60), PIECES)
TEXTS = [text for text in [*FORMATS.values(), *SPELLINGS.values()] if isinstance(text, str)]
FUZZ = settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])


@FUZZ
@pytest.mark.filterwarnings("error")
@given(strategies.sampled_from(TEXTS), strategies.lists(EDITS, max_size=4))
def test_a_damaged_record_gives_a_motion_or_our_own_error(read, text, edits):
    for place, length, piece in edits:
        at = place * len(text) // 1000
        text = text[:at] + piece + text[at + length * (length > 30) + length % 2 :]
    with contextlib.suppress(StudyError):
        assert np.isfinite(read(text).motion.arias_intensity)


@FUZZ
@pytest.mark.filterwarnings("error")
@given(strategies.binary() | strategies.lists(PIECES, max_size=40).map("".join))
def test_any_bytes_give_a_motion_or_our_own_error(read, content):
    with contextlib.suppress(StudyError):
        assert np.isfinite(read(content, unit="g", time_step=STEP).motion.arias_intensity)


@pytest.mark.parametrize("piece", ["1", " ", '"', "(", "a ", "1,", "-1", " ("])
def test_a_very_long_line_takes_no_long_time(read, piece):
    started = time.process_time()
    for text in FORMATS.values():
        for long in (piece * 20_000 + "\n" + text, text + piece * 20_000 + "x"):
            with contextlib.suppress(StudyError):
                read(long)
    assert time.process_time() - started < 5  # Backtracking would take minutes.
