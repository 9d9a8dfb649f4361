import numpy as np

from mechanics.fem.dynamics.interpolation import interpolated

HERTZ = np.linspace(0.01, 10, 2000)


def compared(response):
    """The greatest relative error, and how many solutions it took."""
    solved = []

    def solve(hertz):
        solved.append(hertz)
        return response(hertz), response(hertz)

    exact = np.array([response(hertz) for hertz in HERTZ])
    errors = np.abs(interpolated(solve, HERTZ, np.ones(len(HERTZ))) - exact).max(axis=1)
    return (errors / np.abs(exact).max(axis=1)).max(), len(solved)


def test_sharp_peaks_are_found_from_few_solutions():
    natural = np.array([1.0, 2.2, 2.3, 5.0, 8.8])
    error, count = compared(lambda f: 1 / (natural**2 - f**2 + 0.004j * natural * f))
    assert error < 1e-6
    assert count < 25


def test_a_response_that_is_not_rational_is_still_right():
    error, _ = compared(lambda f: 1 / np.sqrt(np.array([1, 9, 25]) * 16.1 - f**2 + 0.1j * f))
    assert error < 5e-3
