"""A result's details are worked out when they are first read."""

import copy
import json
import pickle
from dataclasses import asdict, replace

import pytest

import nlshear
from nlshear.later import Later


def test_the_rest_is_found_once_and_only_when_it_is_read():
    calls = []
    later = Later(lambda: calls.append(1) or {"slow": 1}, quick=2)
    assert later["quick"] == 2 and not calls
    assert dict(later) == {"slow": 1, "quick": 2} and later.get("other") is None and calls == [1]


@pytest.mark.parametrize(
    "copied", [replace, copy.copy, lambda one: pickle.loads(pickle.dumps(one))]
)
def test_unread_details_are_a_plain_dictionary_in_any_copy(copied):
    result = copied(nlshear.analyse("s1m", "2pkt"))
    assert type(result.details) is type(result.details["along_curve"]) is dict
    assert json.loads(json.dumps(result.details)) == nlshear.analyse("s1m").to_dict()["details"]
    assert asdict(replace(result, _drawing=None, _response=None))["details"] == result.details


def test_the_spans_and_the_assumptions_come_whole_in_any_copy_and_in_the_members_units():
    result = nlshear.analyse("iii-1.85-03b-v")
    for one in (pickle.loads(pickle.dumps(result)), replace(result, _response=None)):
        assert [span.end for span in one.spans] == pytest.approx([71.41, 255.25])
        assert one.critical_span == one.spans[0] and one.factored_span is None
        assert "The deflection is read at x = 71.41 in." in one.assumptions
        assert set(nlshear.load("iii-1.85-03b-v").assumptions) < set(one.assumptions)
