"""§4.2 and §4.4: radiation patterns, on the scale models' 4 ft ground and on an infinite one."""

from collections.abc import Callable
from itertools import product

from validation.antennas import HEMISPHERES, LINKS, PLAIN, Antenna
from validation.bench import PATTERNS, Bench
from validation.findings import Trial, Trials, claim, span
from validation.measures import dependence, lobes, radians

GROUNDS: dict[str, Callable[[Antenna], Antenna]] = {
    "on the 4 ft ground": Antenna.on_model_ground,
    "on infinite ground": lambda antenna: antenna,
}
FOUR = "The four hemispheres at 10, 20 and 30 MHz."


@claim(
    "4.2, 5.5",
    'A finite "infinite" ground lifts the main lobe off the horizon',
    test="Every antenna at 10, 20 and 30 MHz on the 4 ft ground, enlarged by its model's scale.",
    criterion="Each main lobe that lies on the horizon over infinite ground rises by 10° or more.",
)
def lifted(bench: Bench) -> Trials:
    families = {"for the plain whip": [PLAIN], "on the hemispheres": list(HEMISPHERES)}
    for name, antennas in (families | {link.link: link.discs for link in LINKS}).items():
        rises = [
            lobes(bench.pattern(antenna.on_model_ground(), hertz)).elevation
            for antenna, hertz in product(antennas, PATTERNS)
            if lobes(bench.pattern(antenna, hertz)).elevation == 0
        ]
        text = f"{len(rises)} such lobes rise to {span(rises)}°" if rises else "no such lobe"
        yield Trial((name,), min(rises, default=0) >= 10, text)


@claim(
    "4.4",
    "On a hemisphere with ka ≈ 2 the side lobe is over 60 % of the main lobe",
    test="The power pattern of the largest hemisphere at 30 MHz, where ka = 1.96.",
    criterion="The second lobe above the horizon is at least 54 %, which is 60 % less a tenth.",
)
def large_side_lobe(bench: Bench) -> Trials:
    for name, place in GROUNDS.items():
        level = lobes(bench.pattern(place(HEMISPHERES[-1]), 30e6)).side_lobe
        yield Trial((name,), level >= 0.54, f"{level:.0%} in power, {level**0.5:.0%} in field")


@claim(
    "4.4",
    "On a small hemisphere the side lobes are negligible",
    test=f"{FOUR} Small is ka ≤ 1.",
    criterion="No side lobe is over 10 % of the main lobe's power.",
)
def small_side_lobe(bench: Bench) -> Trials:
    for name, place in GROUNDS.items():
        levels = [
            lobes(bench.pattern(place(body), hertz)).side_lobe
            for body, hertz in product(HEMISPHERES, PATTERNS)
            if radians(hertz, body.height) <= 1
        ]
        yield Trial((name,), max(levels) <= 0.1, f"side lobes are {span(levels, '.0%')}")


@claim(
    "4.4",
    "Typical beamwidths on the hemispheres are 30° to 70°",
    test=f"{FOUR} On infinite ground a beam ends at the horizon.",
    criterion="Three in four lie between 27° and 77°, which is that range widened by a tenth.",
)
def beamwidths(bench: Bench) -> Trials:
    for name, place in GROUNDS.items():
        widths = [
            lobes(bench.pattern(place(body), hertz)).beamwidth
            for body, hertz in product(HEMISPHERES, PATTERNS)
        ]
        within = sum(27 <= width <= 77 for width in widths)
        text = f"{within} of {len(widths)} do; they span {span(widths, '.0f')}°"
        yield Trial((name,), within >= 0.75 * len(widths), text)


@claim(
    "4.4",
    "On discs the pattern depends more on a than on D",
    test="The power pattern above the horizon, for the 16 discs at 10, 20 and 30 MHz.",
    criterion="The median r.m.s. change is greater on doubling a than on doubling D.",
)
def height_matters(bench: Bench) -> Trials:
    for link, (name, place) in product(LINKS, GROUNDS.items()):
        family = [
            [bench.pattern(place(disc), hertz)[:91] for hertz in PATTERNS] for disc in link.discs
        ]
        by_diameter, by_height = dependence(family)
        text = f"{by_height:.2g} for a, {by_diameter:.2g} for D"
        yield Trial((link.link, name), by_height > by_diameter, text)
