"""One small motion, written in each format of record."""

import numpy as np

GAL = np.round(np.sin(np.arange(20) * np.pi / 5) * 400 - 23.5 * (-1) ** np.arange(20), 3)
G = GAL / 980.665
STEP = 0.01


def wrapped(values, form, across):
    rows = [values[at : at + across] for at in range(0, len(values), across)]
    return "".join("".join(format(value, form) for value in row) + "\n" for row in rows)


def peer(size="NPTS=    20, DT=   .0100 SEC,", units="ACCELERATION TIME SERIES IN UNITS OF G"):
    head = f"PEER NGA STRONG MOTION DATABASE RECORD\nQuake, 1/2/2000, Quay, 90\n{units}\n{size}\n"
    return head + wrapped(G, "15.7E", 5)


def knet(direction="N-S"):
    return (
        "Origin Time       2000/01/02 03:04:00\nLat.              41.0\nLong.             142.5\n"
        "Depth. (km)       30\nMag.              6.2\nStation Code      QUAY01\n"
        "Station Lat.      41.0\nStation Long.     141.2\nStation Height(m) 17\n"
        "Record Time       2000/01/02 03:04:30\nSampling Freq(Hz) 100Hz\nDuration Time(s)  0.2\n"
        f"Dir.              {direction}\nScale Factor      2000(gal)/2000000\n"
        f"Max. Acc. (gal)   {np.abs(GAL).max():.3f}\nLast Correction   2000/01/02 03:04:30\n"
        "Memo.             \n" + wrapped(GAL * 1000 + 2579, "9.0f", 8)
    )


def cesmd(channels=(("90 Deg", 1), ("Up", 0.5), ("360 Deg", -1))):
    text = ""
    for number, (direction, factor) in enumerate(channels, 1):
        text += (
            f"Corrected accelerogram   1.XX.QUAY.HN   Chan  {number}:  {direction}   from\n"
            "Uncorrected Accelerogram Data   Processed: 01/02/00\nQuake\n\n"
            f"Peak acceleration =  {factor * np.abs(GAL).max():.3f}  cm/sec/sec  at  .020  sec.\n"
            "    1  100    1    3    3  100 -999    3    1    0 -999 4310    050660   41    0\n"
        )
        for name, unit in (("accel", "cm/sec2"), ("veloc", "cm/sec"), ("displ", "cm")):
            text += f" 20 points of {name} data equally spaced at  .010 sec, in {unit}. (8f10.6)\n"
            values = factor * GAL if name == "accel" else GAL / 9
            fields = [f"{value:10.6f}"[:10] for value in values]  # Neighbours touch.
            text += wrapped(fields, "", 8)
        text += f"/&  ----------  End of data for channel  {number}  ----------\n"
    return text


def smc(first="2 CORRECTED ACCELEROGRAM", rate=100.0):
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[[12, 15, 16]], reals[1] = (90, 2, 20), rate
    header = f"{first}\n" + "*\n" * 10 + wrapped(integers, "10d", 8) + wrapped(reals, "15.7E", 5)
    fields = [f"{value:11.4E}".replace("E+0", "E+") for value in GAL]
    return header + "| 12 remarks\n|\n" + wrapped(fields, "", 8)


def esm(kind="ACCELERATION", units="cm/s^2"):
    return (
        "EVENT_NAME: QUAKE\nEVENT_ID: 1\nSTATION_CODE: QUAY\nSAMPLING_INTERVAL_S: 0.010000\n"
        f"NDATA: 20\nSTREAM: HNE\nUNITS: {units}\nDATA_TYPE: {kind}\nUSER5: \n"
    ) + wrapped(GAL, ".6f", 1)


def columns(header="Time (s),Acceleration (gal)", row="{:.2f},{:.3f}"):
    return "\n".join([header, *(row.format(STEP * at, gal) for at, gal in enumerate(GAL))]) + "\n"


FORMATS = {
    "PEER AT2": peer(),
    "K-NET": knet(),
    "KiK-net": knet("4"),
    "CESMD V2": cesmd(),
    "USGS SMC": smc(),
    "ESM": esm(),
    "columns": columns(),
}
