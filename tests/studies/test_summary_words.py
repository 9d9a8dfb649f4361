"""How the summary words its numbers and its warnings."""

import pytest
import xarray as xr

from reliability.cautions import grouped
from reliability.sampling.estimates import few_samples
from studies.report.blocks import without_round_off
from studies.report.design import target_words


def test_means_that_a_few_samples_rule_share_one_warning():
    apart = few_samples("sliding", 0.7).under("at width = 20")
    said = [few_samples("settlement", 0.98), "the record is short", few_samples("sliding", 0.9)]
    together, *others = grouped([*said, apart])
    assert together == f"{said[0]}. The same holds for sliding"
    assert others == ["the record is short", apart]


@pytest.mark.parametrize(
    ("value", "unit", "shown"), [(7.9e-16, "m", 0), (7.9e-16, "", 7.9e-16), (2e-9, "m", 2e-9)]
)
def test_round_off_in_a_length_is_zero(value, unit, shown):
    assert without_round_off(value, unit) == shown


def test_a_target_on_beta_is_given_with_its_pf():
    found = xr.Dataset({"measure": "β of sliding", "target": 1.644854})
    assert target_words(found) == "β of sliding = 1.645 (pf = 0.05)"
