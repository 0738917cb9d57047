"""§5.6 and §6.1: Q, which the report defines as |X|/R, and matching."""

import numpy as np

import mom
from validation.antennas import HEMISPHERES, PLAIN, REPORTED, SETTINGS, Antenna
from validation.bench import Bench
from validation.claims.peaks import NO_PEAK, peaks
from validation.findings import Trial, Trials, claim, span
from validation.measures import Peak, relative_error

COPPER_WHIP = PLAIN.but(lossy="all")
ON_GROUND = "The copper whip on perfect ground."


def _q(bench: Bench, antenna: Antenna) -> tuple[float, float]:
    """The greatest from 5 to 30 MHz: |X|/R, and from the impedance's slope."""
    q = mom.quality_factor(bench.run(antenna)).sel(frequency=list(REPORTED))
    return float(q.ratio.max()), float(q.slope.max())


@claim("5.6", "The plain monopole has 2 Ω at 5 MHz", test=ON_GROUND, criterion="Within 10 %.")
def plain_resistance(bench: Bench) -> Trials:
    value = float(bench.curve(COPPER_WHIP)(5e6).real)
    yield Trial((), relative_error(value, 2) <= 0.1, f"it has {value:.2f} Ω")


@claim("5.6", "The plain monopole has Q = 1400 at 5 MHz", test=ON_GROUND, criterion="Within 10 %.")
def plain_q(bench: Bench) -> Trials:
    ratio, slope = _q(bench, COPPER_WHIP)
    text = f"|X|/R is {ratio:.0f}, and Q from the impedance's slope is {slope:.0f}"
    yield Trial((), relative_error(ratio, 1400) <= 0.1, text)


@claim(
    "5.6",
    "The plain monopole is 900 Ω capacitive at 10 MHz",
    test=ON_GROUND,
    criterion="Within 10 %.",
)
def plain_reactance(bench: Bench) -> Trials:
    value = float(bench.curve(COPPER_WHIP)(10e6).imag)
    yield Trial((), relative_error(value, -900) <= 0.1, f"its reactance is {value:.0f} Ω")


@claim(
    "5.6",
    "On the disc D = 2.5 m, a = 1.25 m, Q is at most 43",
    test="The greatest |X|/R from 5 to 30 MHz, in steps of 0.5 MHz.",
    criterion="No more than 10 % above that.",
)
def disc_q(bench: Bench) -> Trials:
    for setting in SETTINGS:
        ratio, slope = _q(bench, setting.disc())
        text = f"it reaches {ratio:.0f} ({slope:.0f} from the slope)"
        yield Trial(setting.conditions, ratio <= 1.1 * 43, text)


@claim(
    "5.6",
    "On a hemisphere Q is at most 25",
    test="The greatest |X|/R from 5 to 30 MHz, for each of the four hemispheres.",
    criterion="For at least one, no more than 10 % above that.",
)
def hemisphere_q(bench: Bench) -> Trials:
    ratios = [_q(bench, body)[0] for body in HEMISPHERES]
    yield Trial((), min(ratios) <= 1.1 * 25, f"it reaches {span(ratios, '.0f')}")


def _families(bench: Bench) -> list[tuple[tuple[str, ...], dict[Antenna, Peak], int]]:
    """The conditions, the peaks and the number of antennas, for discs and for hemispheres."""
    round_ones = {body: peak for body in HEMISPHERES if (peak := bench.peak(body))}
    discs = [(s.conditions, peaks(bench, s), len(s.discs)) for s in SETTINGS]
    return [*discs, (("on the hemispheres",), round_ones, len(HEMISPHERES))]


def _flatness(bench: Bench, antenna: Antenna, peak: Peak) -> float:
    """The least swing of the reactance in a 10 % band near the peak, over the plain whip's."""
    curve, plain = bench.curve(antenna), bench.curve(PLAIN)
    bands = np.outer(peak.hertz * np.geomspace(1 / 1.5, 1.5, 41), np.linspace(0.95, 1.05, 11))
    bands = bands[curve.covers(bands).all(axis=1)]
    return float((np.ptp(curve(bands).imag, axis=1) / np.ptp(plain(bands).imag, axis=1)).min())


@claim(
    "6.1",
    "The reactance flattens near the peak",
    test="Its swing in the flattest 10 % band centred within a factor of 1.5 of the peak.",
    criterion="For at least half of the antennas, under a third of the plain whip's swing there.",
)
def flattens(bench: Bench) -> Trials:
    for conditions, found, count in _families(bench):
        swings = [_flatness(bench, antenna, peak) for antenna, peak in found.items()]
        flat = sum(swing < 1 / 3 for swing in swings)
        text = (
            f"{flat} of {count} are; swings are {span(swings, '.2f')} of it" if found else NO_PEAK
        )
        yield Trial(conditions, 2 * flat >= count, text)


def _bandwidth(bench: Bench, antenna: Antenna, hertz: float) -> float:
    networks = mom.match(bench.run(antenna), hertz, rows=0).networks
    return max(tuner.band.width if tuner.band else 0.0 for tuner in networks)


@claim(
    "6.1",
    "Near the peak, broadband matching is easier",
    test="The 2:1 SWR band of the widest L-network (coil Q 200) at the peak's frequency.",
    criterion="For at least half of the antennas, 1.5 times that of the whip on perfect ground.",
)
def matching(bench: Bench) -> Trials:
    for conditions, found, count in _families(bench):
        ratios = [
            _bandwidth(bench, antenna, peak.hertz) / _bandwidth(bench, PLAIN, peak.hertz)
            for antenna, peak in found.items()
        ]
        wider = sum(ratio >= 1.5 for ratio in ratios)
        text = f"{wider} of {count} are; {span(ratios, '.2g')} times as wide" if found else NO_PEAK
        yield Trial(conditions, 2 * wider >= count, text)
    yield "Loss in the soil widens a band too."
