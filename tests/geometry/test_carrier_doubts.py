"""Parts that have no room in a solid carrier get a warning, and its advice works."""

import re

import pytest

import cyclofem
from cyclofem.case.reading import EXAMPLES
from cyclofem.geometry.checks.findings import geometry_doubts


def doubts(changes):
    """rv157 has plates from ±13 to ±25 mm, seats of 35 mm, crankshafts of 20 mm and gears 8 mm wide."""
    return "\n".join(geometry_doubts(cyclofem.load_case(cyclofem.example("rv157"), changes)))


def supports(**table):
    return {"crankshaft.support_stiffness": None, "crankshaft.support_bearing": table}


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_example_has_a_doubt(name):
    assert geometry_doubts(cyclofem.example(name)) == []


@pytest.mark.parametrize(("position", "free"), [(None, 29), (28, 29), (-20, -29), (14, 29)])
def test_gears_in_a_plate(position, free):
    text = doubts({"spur_stage.position": position})
    assert "cut through a plate" in text
    assert {float(each) for each in re.findall(r"(?:position =|and at) (-?\d+)", text)} == {free}
    assert not doubts({"spur_stage.position": free})


def test_rollers_outside_their_seat():
    rollers = {"rollers": 16, "roller_diameter": 4, "roller_length": 8}
    advised = float(re.search(r"estimated circle.*pitch_diameter = ([\d.]+)", doubts(supports(**rollers)))[1])
    assert 20 + 4 <= advised <= 35 - 4
    assert not doubts(supports(**rollers, pitch_diameter=advised))
    assert "do not fit" in doubts(supports(**rollers, pitch_diameter=31.1))
    assert "No circle fits" in doubts(supports(**rollers | {"roller_diameter": 8}))


def test_a_bought_bearing_that_is_larger_than_its_seat():
    assert "outer diameter of 47 mm" in doubts(supports(size="6204"))
    assert not doubts(supports(size="6804"))
