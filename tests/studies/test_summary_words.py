"""How the summary words its numbers and its warnings."""

import math

import pytest
import xarray as xr

from reliability.sampling.estimates import few_samples
from studies.report.blocks import output_number
from studies.report.cautions import grouped
from studies.report.design import target_words


def test_means_that_a_few_samples_rule_share_one_warning():
    apart = few_samples("sliding", 0.7).under("at width = 20")
    said = [few_samples("settlement", 0.98), "the record is short", few_samples("sliding", 0.9)]
    together, *others = grouped([*said, apart])
    assert together.startswith("the means of settlement and sliding are ruled by a few samples")
    assert "at least 90 %" in together and others == ["the record is short", apart]


@pytest.mark.parametrize(
    ("value", "unit", "definition", "shown"),
    [
        (7.9e-16, "m", "x of the thrust", "0"),
        (7.9e-16, "", "a probability", "7.900e-16"),
        (2e-9, "m", "sliding", "2.000e-09"),
        (1.0, "", "how many waves made the mound slip", "1"),
        (math.nan, "", "how many waves made the mound slip", "–"),
        (1.0, "", "a factor", "1.000"),
    ],
)
def test_counts_are_whole_and_round_off_is_zero(value, unit, definition, shown):
    assert output_number(value, unit, definition) == shown


def test_a_target_on_beta_is_given_with_its_pf():
    found = xr.Dataset({"measure": "β of sliding", "target": 1.644854})
    assert target_words(found) == "β of sliding = 1.645 (pf = 0.05)"
