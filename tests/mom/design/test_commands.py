"""The commands on saved results. Every "measurement" here is a computed one."""

import json
import re
from pathlib import Path

import pytest
from pytest import approx
from typer.testing import CliRunner

import mom
from mom.cli import application
from mom.store.netcdf import encode


def run(*words):
    return CliRunner().invoke(application(), [str(word) for word in words])


def runs(*words):
    done = run(*words, "--json")
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)["runs"]


@pytest.fixture
def folder(tmp_path):
    def folder(*solved, title=""):
        (tmp_path / "result.nc").write_bytes(encode(mom.Result(title, solved)))
        return tmp_path

    return folder


def test_circuit(folder, cabled):
    saved = folder(cabled, title="<script>a</script>")
    (entry,) = runs("circuit", saved)
    assert set(entry) == {"parameters", "elements", "max_error"}
    assert entry["max_error"] < 0.02
    cards = [line.split() for line in (saved / "circuit.cir").read_text("utf-8").splitlines()]
    assert {c[0]: float(c[3]) for c in cards if c[0][0] in "RLC"} == entry["elements"]
    assert "<script>a" not in (saved / "circuit.html").read_text("utf-8")


def test_match(folder, pair):
    saved = folder(pair)
    (entry,) = runs("match", saved, "--frequency", "32 MHz", "--port", 2, "--coil-q", "inf")
    z = pair.solution.impedance[-1, 1]
    assert entry["networks"][0]["antenna_ohm"] == approx([z.real, z.imag])
    # Where the second whip gives power back, there is nothing to match.
    assert len(entry["tuning"]) == (pair.solution.impedance[:, 1].real > 0).sum() < 9
    assert '"other"' in entry["warnings"][0]
    assert (saved / "match-port2.html").exists()


def test_compare_finds_the_closest_run(folder, cabled, monopole):
    saved, solution = folder(cabled, monopole), monopole.solution
    rows = zip(solution.hertz, solution.impedance[:, 0], strict=True)
    lines = [f"{f / 1e3};{z.real};{z.imag}".replace(".", ",") for f, z in rows]
    (saved / "a.csv").write_text("\n".join(["Whip", "f (kHz);R;X", *lines]))
    far, near = runs("compare", saved, saved / "a.csv")
    assert near["max_error"] < 1e-9 and far["max_error"] > 1
    assert "The closest run is run 2" in (saved / "compare.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["circuit", "--port", "3"], "Choose from"),
        (["circuit", "--tolerance", "5"], "0.02"),
        (["match", "--frequency", "28"], "Check its unit"),
        (["compare", "absent.csv"], "no such file"),
        (["compare", "absent.csv", "--velocity-factor", "0.66"], "needs --line-length"),
    ],
)
def test_refusals(folder, pair, words, message):
    done = run(words[0], folder(pair), *words[1:])
    assert done.exit_code == 2 and message in done.stderr


def test_the_manuals_python(cabled, tmp_path, monkeypatch):
    manual = (Path(__file__).parents[3] / "docs" / "design.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    saved = Path("cabled_discs.results")
    saved.mkdir()
    (saved / "result.nc").write_bytes(encode(mom.Result("", (cabled,) * 5)))
    cabled.network.write_touchstone(saved / "run-5.s1p")
    names = {}
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], names)
    assert names["peak"].frequency == approx(11.3e6, rel=0.02)
    assert names["tuner"].swr == approx(1) and 0.02 < names["misfit"].rms_error < 0.05
