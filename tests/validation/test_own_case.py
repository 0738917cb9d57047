"""`mom validate CASE`."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

import cases
import mom
from models import build, dipole, on_body, solved, whip, wire
from mom.cli import application
from validation import own_case
from validation.own_case import GIVEN, SOLVER, NoTheoryError, compare, recognise
from validation.reference import modal_resistances

AUTO = {"solver": {"method": "auto"}}
DOME = [mom.Hemisphere(radius=1.0)]


def grounded(wires, surfaces=(), **more):
    return build(wires, surfaces, ground="perfect", **more)


@pytest.mark.parametrize("seed", range(6))
def test_the_series_of_the_solvers_current_returns_its_resistance(seed):
    random = np.random.default_rng(seed)
    radius, length, x, y = random.uniform([0.3, 0.5, -3, -3], [3, 4, 3, 3])
    body = [mom.Hemisphere, mom.Sphere, None][seed % 3]
    ends = [(x, y, radius * bool(body) + height) for height in (0, length)]
    inward = seed >= 3
    case = build(
        [wire("w", *ends[:: -1 if inward else 1], radius=1e-3, material="copper")],
        [body(center=(x, y, 0), radius=radius)] if body else [],
        ground="none" if body is mom.Sphere else "perfect",
        ports=[mom.Port(wire="w", at="end" if inward else "start")],
        megahertz=random.uniform(3, 60, 3),
        **AUTO,
    )
    found = compare(solved(case)).resistance
    assert found[GIVEN] == pytest.approx(found[SOLVER], rel=1e-3)


def test_the_theories_are_those_of_the_reference_table():
    row = modal_resistances()[-1]
    case = on_body(
        "hemisphere", 2 * row.radius, row.radius, megahertz=[row.frequency / 1e6], **AUTO
    )
    found = compare(solved(case)).resistance
    assert found["series, sinusoid"] == pytest.approx([row.exact], rel=1e-3)
    assert found["Eq. 5.154"] == pytest.approx([row.printed], rel=1e-3)


def test_a_whole_sphere_may_carry_its_whip_any_way():
    case = build([wire("w", (1, 0, 0), (3, 0, 0))], [mom.Sphere(radius=1.0)])
    assert compare(solved(case)).check("").value < 5e-3


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (on_body("disc", 2.5, 1.25), "it has: disc"),
        (on_body("disc", 2.5, 1.25, cable=True), "2 wires"),
        (on_body("none", 0, 0, ground=mom.Ground(kind="soil", soil="average")), "not soil"),
        (on_body("hemisphere", 2, 1, ground="none"), "upright on perfect ground"),
        (grounded([whip((0, 0, 3))], [mom.Sphere(center=(0, 0, 2), radius=1)]), "free space"),
        (dipole(), "needs perfect ground"),
        (grounded([whip((0, 0, 1))]), "does not stand on"),
        (grounded([whip()], DOME), "does not stand on"),
        (grounded([whip((0.6, 0, 0.8))], DOME), "not vertical"),
        (grounded([wire("w", (0, 0, 0), (0, 0, 1), (1, 0, 1))]), "not vertical"),
        (build([wire("w", (0, 0, 1), (1, 0, 2))], [mom.Sphere(radius=1)]), "straight out"),
        (grounded([whip()], ports=[mom.Port(wire="whip")]), "not at the wire's foot"),
        (grounded([whip()], loads=[mom.Load(wire="whip", inductance=1e-6)]), "a load"),
        (grounded([wire("w", (0, 0, 0), (0, 0, 1), radius=0.05)]), "too thick"),
        (
            grounded([wire("w", (0, 0, 1), (0, 0, 2), radius=1e-4)], DOME, megahertz=[1e3]),
            "ka = 20",
        ),
    ],
)
def test_why_no_theory_applies(case, words):
    with pytest.raises(NoTheoryError, match=words):
        recognise(case)


def validate(folder, name, *arguments, title=None):
    text = cases.read(name)
    path = folder / "mine.toml"
    path.write_text(text.replace(cases.title(name), title or "Mine"), encoding="utf-8")
    command = ["validate", str(path), "--out", str(folder), *arguments]
    return CliRunner().invoke(application(), command)


def test_the_command_compares_and_keeps_a_title_as_text(tmp_path):
    result = validate(tmp_path, "monopole", title="<b>Mine</b>")
    assert result.exit_code == 0 and "induced EMF" in result.stdout and "pass" in result.stdout
    page = (tmp_path / "validation.html").read_text(encoding="utf-8")
    assert "<b>" not in page and "<img" in page


def test_the_command_says_why_none_applies(tmp_path):
    result = validate(tmp_path, "vehicle", "--json")
    summary = json.loads(result.stdout)
    assert result.exit_code == 0 and summary["checks"] == []
    assert "soil" in summary["runs"][0]["no_theory"]


def test_a_disagreement_exits_with_1(tmp_path, monkeypatch):
    series = own_case.series_resistance
    monkeypatch.setattr(own_case, "series_resistance", lambda *a, **k: 1.05 * series(*a, **k))
    assert validate(tmp_path, "hemisphere").exit_code == 1
