"""Earthquake records and the sliding block."""

import json

import numpy as np

from mechanics.motions import Motion, Motions
from mechanics.newmark import slide
from mechanics.quantities import GRAVITY
from studies.records import read_record
from tests.verification.checks import SHARED, Check, needs_shared

FOLDER = SHARED / "reference" / "records"


def _records():
    for name, expected in json.loads((FOLDER / "expected.json").read_text()).items():
        yield name, expected, read_record(FOLDER / name).motion


def _slides(key, origin="", **tolerance):
    for name, expected, motion in _records():
        for case in expected["newmark"]:
            if key in case and case["origin"].startswith(origin):
                yielding, scale = case["yield_coefficient"], case["scale"]
                ours = slide(Motions.scaled(motion, scale), yielding).displacement[0]
                yield Check(
                    f"{name} × {scale:.3g}, k = {yielding} (m)", case[key], ours, **tolerance
                )


def closed_forms():
    """A pulse and a sine, by closed forms.

    A rectangular pulse of A g for t seconds slides a block A g t² (A/k − 1) / 2. A sine of
    amplitude A g for T seconds has an Arias intensity of π g A² T / 4, 90 % of it in 0.9 T.
    """
    for height, yielding in ((0.5, 0.1), (0.3, 0.2), (1.0, 0.05)):
        pulse = np.concatenate([np.full(500, height), [height / 2], np.zeros(11_000)])
        expected = height * GRAVITY * 0.5**2 * (height / yielding - 1) / 2
        ours = slide(Motion(pulse, 0.001), yielding).displacement[0]
        yield Check(f"pulse of {height} g for 0.5 s, k = {yielding} (m)", expected, ours, 1e-5)
    sine = Motion(0.3 * np.sin(np.linspace(0, 40 * np.pi, 2001)), 0.005)
    arias = np.pi * GRAVITY * 0.3**2 * 10 / 4
    yield Check("sine, Arias intensity (m/s)", arias, sine.arias_intensity, 1e-6)
    yield Check("sine, significant duration (s)", 9.0, sine.significant_duration, 1e-4)


@needs_shared
def reading():
    """Reading real records.

    Public files in the PEER AT2 (four header styles), K-NET, CESMD V2, USGS SMC, ESM and
    two-column formats, read with no settings.
    """
    for name, expected, motion in _records():
        yield Check(f"{name}, points", expected["points"], len(motion.acceleration), absolute=0.5)
        yield Check(f"{name}, step (s)", expected["time_step"], motion.time_step, 1e-9)
        yield Check(
            f"{name}, peak (g)", expected["peak_acceleration"], motion.peak_acceleration, 1e-5
        )


@needs_shared
def published():
    """Displacements published for SLAMMER 1.1.

    The rigid block, as recorded in pySLAMMER's verification data.
    """
    yield from _slides("displacement", "published", relative=0.04, absolute=0.001)


@needs_shared
def trapezoidal():
    """Displacements computed with pySLAMMER 0.2.2.

    Not published values. They use the trapezoidal rule at the record's own step, which is the
    cause of the differences, as the next table shows.
    """
    yield from _slides("displacement", "computed", relative=0.04, absolute=0.001)


@needs_shared
def refined():
    """Displacements with each step divided into 40.

    The same cases with the record interpolated linearly, which revet integrates exactly.
    """
    yield from _slides("refined_displacement", relative=0.001, absolute=1e-6)


CASES = [closed_forms, reading, published, trapezoidal, refined]
