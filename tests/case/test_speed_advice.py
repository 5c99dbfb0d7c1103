"""An unknown key that names a speed is answered with the right load.speed."""

import re

import pytest

import cyclofem


def refusal(example, changes):
    with pytest.raises(cyclofem.InputError) as caught:
        cyclofem.load_case(cyclofem.example(example), changes)
    return str(caught.value)


@pytest.mark.parametrize(
    ("example", "on", "key", "expected"),
    [
        ("rv157", "carrier", "output_speed", 15 * 40),
        ("khv240", "ring", "n_out", 15 * 24),
        ("khv240", "ring", "input_speed", 15),
        ("khv240", "carrier", "input_rpm", 15 + 15 / 23),  # the carrier turns against the crank
        ("rv157", "ring", "motor_speed", 15 * 10 / 38),
        ("rv157", "carrier", "input_speed", (15 - 15 / 153) * 10 / 38),  # the carrier turns with the pinion
    ],
)
def test_the_speed_of_a_named_shaft_is_converted(example, on, key, expected):
    text = refusal(example, {"load.on": on, f"load.{key}": 15})
    assert float(re.search(r"write speed = (\S+)", text)[1]) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("changes", [{"load.rpm": 15}, {"drive.speed": 15}, {"load.input_speed": 15}])
def test_without_the_shaft_or_the_ratio_the_rule_is_given_and_no_number(changes):
    text = refusal("rv157", changes | {"spur_stage": None})
    assert "relative to the carrier in rpm, which is 40 times the output speed" in text and "write" not in text


def test_a_count_is_not_taken_for_a_speed():
    assert "load.speed" not in refusal("rv157", {"pins.n": 40})
