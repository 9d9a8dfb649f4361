"""The `python` model, beside the same study as a `formula`."""

import pytest

STUDY = """
[variables]
R = { dist = "lognormal", mean = 4.0, sd = 1.0 }
S = { dist = "normal", mean = 2.0, sd = 1.0 }
factor = 1.5

[limits]
failure = "margin < 0"

[analysis]
kind = "monte-carlo"
samples = 500

[model]
"""
PYTHON = 'kind = "python"\nfunction = "own.py:margin"\noutputs = ["margin"]\nbatch_size = 500'


@pytest.fixture
def own(run, write):
    def call(code, *settings):
        write(code, "own.py")
        return run(write(STUDY + PYTHON), *settings)

    return call


@pytest.fixture
def formula(run, write):
    study = write(STUDY + 'kind = "formula"', "formula.toml")
    return lambda text, *more: run(study, f"model.outputs.margin='{text}'", *more).json


@pytest.mark.parametrize("batch", ["true", "false"])
@pytest.mark.parametrize(
    "code",
    [
        "def margin(S, R, factor): return R - factor * S",
        "def margin(R, S, k=1.5): return {'margin': R - k * S, 'other': 'ignored'}",
        "def margin(**v): print('noise'); return (v['R'] - v['factor'] * v['S'],)",
        "def margin(R, S):\n S *= 1.5\n R -= S\n return R",
    ],
)
def test_a_function_gives_the_numbers_of_its_formula(own, formula, code, batch):
    found, expected = own(code, f"model.batch={batch}").json, formula("R - factor * S")
    for group in "outputs", "limits", "analysis":
        assert found[group] == expected[group]


def test_one_value_for_a_whole_batch_is_not_spread_over_it(own, formula):
    code = "import numpy\ndef margin(R, S): return numpy.max([R - S, R - 2 * S])"
    found = own(code, "model.batch=true").json
    assert found["limits"] == formula("max(R - S, R - 2 * S)")["limits"]
    assert any("for each sample alone" in warning for warning in found["warnings"])


def test_outputs_may_have_units_and_come_as_a_tuple(own):
    settings = ["model.outputs={margin='kN', load='kPa'}", "analysis.kind=deterministic"]
    found = own("def margin(R, S): return R - S, S", *settings).json["outputs"]
    assert found["load"] == {"unit": "kPa", "value": 2.0}


@pytest.mark.parametrize(
    ("body", "batch"),
    [
        ("return R - math.sqrt(S)", "false"),
        ("return R - S**0.5", "false"),
        ("import numpy; return R - numpy.ma.sqrt(S)", "false"),
        ("import numpy; return R - numpy.ma.sqrt(S)", "true"),
        ("return R - S**0.5 if S > 0 else None", "false"),
        ("return R - S**0.5 if S > 0 else sys.exit(3)", "false"),
        ("assert S.min() > 0, f'{S.min()}'; return R - S**0.5", "true"),
    ],
)
def test_samples_without_an_answer_are_counted(own, formula, body, batch):
    found = own(f"import math, sys\ndef margin(R, S): {body}", f"model.batch={batch}").json
    assert found["limits"] == formula("R - sqrt(S)")["limits"]
    assert found["limits"]["failure"]["unevaluated"] > 0 and len(found["warnings"]) <= 3


def test_a_function_that_always_raises_fails_with_its_line(own):
    outcome = own("def margin(R):\n    return R - Q")
    assert outcome.status == 1 and "'Q' is not defined (own.py, line 2)" in outcome.err


@pytest.mark.parametrize(
    ("code", "setting", "message"),
    [
        ("def margin(R): return R", "model.function=own.py", "wall.py:margin"),
        ("def margin(R): return R", "model.function=absent.py:f", "absent.py: cannot be read"),
        ("def margins(R): return R", "title=x", "did you mean 'margins'"),
        ("\ndef margin(R) return R", "title=x", "own.py, line 2: SyntaxError"),
        ("import not_installed", "title=x", "own.py, line 1: ModuleNotFoundError"),
        ("def margin(R, s): return R", "title=x", "did you mean 'S'"),
        ("def margin(*values): return 1", "title=x", "by name"),
        ("def margin(R): return {'margn': R}", "title=x", "returned no 'margin'"),
        ("def margin(R): return [R, R]", "title=x", "must be one number"),
        ("def margin(R): return R[:2]", "model.batch=true", "shape (2,)"),
        ("def margin(R): return R", "model.outputs=['margin', 'b']", "a dict or a tuple"),
        ("def margin(R, seed): return R", "title=x", "model.seeded: must be true"),
        ("def margin(R): return R", "model.seeded=true", "must take an argument 'seed'"),
    ],
)
def test_a_mistake_is_bad_input_with_its_place(own, code, setting, message):
    outcome = own(code, setting)
    assert outcome.status == 2 and message in outcome.err


def test_a_seeded_function_repeats_whatever_the_batches(own):
    code = "import random\ndef margin(R, seed): return random.Random(seed).random() - 0.25"
    one, other = (own(code, "model.seeded=true", f"model.batch_size={n}").json for n in (7, 500))
    low, high = one["limits"]["failure"]["interval"]
    assert one["limits"] == other["limits"] and low < 0.25 < high


def test_an_edited_file_beside_the_function_is_read_again(own, write):
    code = "import own_constants\ndef margin(): return own_constants.VALUE"
    for value in 1, 22:
        write(f"VALUE = {value}", "own_constants.py")
        assert own(code).json["outputs"]["margin"]["mean"] == value


def test_the_example_runs_with_the_function_in_its_comments(run, example, write):
    study = example("python-function")
    lines = study.read_text(encoding="utf-8").splitlines()
    write("\n".join(line[4:] for line in lines if line.startswith("#   ")), "footing.py")
    found = run(study, "analysis.kind=deterministic").json["outputs"]
    # Prandtl and Reissner's N_q is 18.40 at 30°, and N_c is 30.14.
    assert found["capacity"]["value"] == pytest.approx(5 * 30.14 + 18 * 18.40, rel=1e-3)
