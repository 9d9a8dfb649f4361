import math
import operator

import numpy as np
import pytest
from hypothesis import given, settings, strategies

from studies.expression.operations import OPERATIONS
from studies.expression.parser import parse


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-x^2", -9),
        ("2^3^2", 512),
        ("2^-1 * 4", 2),
        ("1 - 2 - 3", -4),
        ("12 / 2 / 3", 2),
        ("1 + 2 * (x - -1)", 9),
        (".5e1 + 1.", 6),
        ("atan(1) * 180 / pi", 45),
        ("min(x, 2, 5) + max(x, 4)", 6),
        ("if(x > 2 and not x > 4, 1, 0)", 1),
        ("if(x > 2 or x > 4 and x > 5, 1, 0)", 1),
        ("degrees(atan2(1, -1)) + log10(100) + ln(exp(1))", 138),
        ("sin(radians(30)) + hypot(x, 4)", 5.5),
        ("floor(floor) + φ", 8),
        ("1 / (x - 3)", math.inf),
    ],
)
def test_a_formula_has_its_usual_value(text, value):
    assert parse(text)({"x": 3.0, "floor": 1.5, "φ": 7.0}) == pytest.approx(value)


@pytest.mark.parametrize(
    ("sign", "compare"),
    list(
        zip(["<", "<=", ">", ">=", "==", "!="], ["lt", "le", "gt", "ge", "eq", "ne"], strict=True)
    ),
)
def test_a_margin_is_negative_just_where_the_comparison_holds(sign, compare):
    a, b = np.meshgrid(*[[-np.inf, -1.0, 0.0, 2.0, np.inf]] * 2)
    holds = getattr(operator, compare)(a, b)
    assert ((parse(f"a {sign} b", condition=True)({"a": a, "b": b}) < 0) == holds).all()
    assert ((parse(f"not a {sign} b", condition=True)({"a": a, "b": b}) < 0) != holds).all()


def test_an_unknown_value_leaves_a_condition_unknown_unless_the_rest_decides():
    values = {"a": np.array([-1.0, 1.0]), "b": np.full(2, np.nan)}
    np.testing.assert_equal(parse("a < 0 or b < 0", condition=True)(values), [-1, np.nan])
    np.testing.assert_equal(parse("a < 0 and b < 0", condition=True)(values), [np.nan, 1])
    assert np.isnan(parse("if(b < 0, 1, 2)")(values)).all()


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "expected a number or a name"),
        ("2 x", "unexpected 'x' at character 3"),
        ("x ** 2", r"a power is written \^"),
        ("1,5 * x", "a decimal is written with a point"),
        ("３５", "full-width"),
        ("x = 1", "=="),
        ("(x", r"expected '\)'"),
        ("sqr(x)", "did you mean 'sqrt'"),
        ("atan2(x)", "takes 2 arguments"),
        ("x < 1", "is a comparison, not a number"),
        ("if(0 < x < 1, 1, 0)", "join with 'and'"),
        ("1e999", "too large"),
        ("x.real", "unexpected '.'"),
        ("(" * 5000, "nested more than 100 deep"),
        ("-" * 5000 + "1", "nested more than 100 deep"),
        ("2^" * 5000 + "2", "nested more than 100 deep"),
        ("1+" * 50_001, "at most 100,000 characters"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named(text, reason):
    with pytest.raises(ValueError, match=reason):
        parse(text)


def test_a_long_sum_is_not_nested():
    assert parse("+".join(["1"] * 5000))({}) == 5000


ARITHMETIC = strategies.recursive(
    strategies.sampled_from(["x", "2.0", "0.5"]),
    lambda inner: strategies.one_of(
        inner.map("({})".format),
        inner.map("-{}".format),
        inner.map("({})^2.0".format).map("({})".format),
        strategies.tuples(inner, strategies.sampled_from("+-*"), inner).map(" ".join),
        inner.map("{} / x^2.0".format),
    ),
    max_leaves=12,
)


@given(ARITHMETIC)
def test_arithmetic_agrees_with_python(text):
    assert parse(text)({"x": 1.25}) == pytest.approx(eval(text.replace("^", "**"), {"x": 1.25}))


TOKENS = strategies.sampled_from([*OPERATIONS, *"(),.", "x", "0", "1e308", "pi", "(", ")", "x"])


@settings(max_examples=500)
@pytest.mark.filterwarnings("error")
@given(
    strategies.text() | strategies.lists(TOKENS, max_size=9).map(" ".join), strategies.booleans()
)
def test_any_text_gives_a_value_or_our_own_error(text, condition):
    try:
        expression = parse(text, condition=condition)
    except ValueError as error:
        assert any(words in str(error) for words in ("at character", "comparison", "function"))
    else:
        values = {name: np.array([0.0, np.inf, np.nan]) for name in expression.names}
        assert np.asarray(expression(values)).dtype == float
