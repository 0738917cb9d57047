"""§3.4: the current along the whip."""

import numpy as np

from validation.antennas import HEMISPHERES, LINKS, Antenna
from validation.bench import ALONG, Bench
from validation.findings import Trial, Trials, claim, span
from validation.measures import dependence, sinusoid

FREQUENCIES = (30e6, 25e6, 20e6, 15e6, 10e6, 7.5e6)  # of Figs. 3.9 to 3.20
SAMPLED = "The current's magnitude from 5 % to 95 % of the whip, over its greatest,"


def _departure(bench: Bench, antenna: Antenna, hertz: float) -> float:
    return float(np.abs(bench.current(antenna, hertz) - sinusoid(hertz, ALONG)).max())


@claim(
    "3.4",
    "Near 30 MHz the current is sinusoidal",
    test=f"{SAMPLED} at 30 MHz over perfect ground.",
    criterion="On every body it is within 0.1 of the sinusoid.",
)
def sinusoidal(bench: Bench) -> Trials:
    families = {"on the hemispheres": list(HEMISPHERES)} | {link.link: link.discs for link in LINKS}
    for name, antennas in families.items():
        worst = [_departure(bench, antenna, 30e6) for antenna in antennas]
        yield Trial((name,), max(worst) <= 0.1, f"it departs by {span(worst, '.3f')}")


@claim(
    "3.4",
    "At 5 MHz the current on a hemisphere's whip is almost constant",
    test=f"{SAMPLED} on the four hemispheres.",
    criterion="On at least one it is still 0.8 halfway up.",
)
def constant(bench: Bench) -> Trials:
    halfway = [float(np.interp(0.5, ALONG, bench.current(body, 5e6))) for body in HEMISPHERES]
    worst = max(_departure(bench, body, 5e6) for body in HEMISPHERES)
    text = f"halfway up it is {span(halfway, '.2f')}, and it is within {worst:.3f} of the sinusoid"
    yield Trial((), max(halfway) >= 0.8, text)


@claim(
    "3.4",
    "On discs the current depends more on a than on D",
    test=f"{SAMPLED} for the 16 discs over perfect ground, at six frequencies from 7.5 to 30 MHz.",
    criterion="The median r.m.s. change is greater on doubling a than on doubling D.",
)
def height_matters(bench: Bench) -> Trials:
    for link in LINKS:
        family = [[bench.current(disc, hertz) for hertz in FREQUENCIES] for disc in link.discs]
        by_diameter, by_height = dependence(family)
        text = f"{by_height:.2g} for a, {by_diameter:.2g} for D"
        yield Trial((link.link,), by_height > by_diameter, text)
