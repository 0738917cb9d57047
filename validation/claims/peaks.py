"""§2.4: the peak in the discs' resistance."""

from collections import defaultdict

import numpy as np

from validation.antennas import SETTINGS, Antenna, Setting
from validation.bench import Bench
from validation.findings import Trial, Trials, claim, span
from validation.measures import Peak, relative_error

HALF = 8  # of the sixteen discs
NO_PEAK = "no disc has a peak"
SWEEPS = "The lowest maximum of the resistance from 3 to 30 MHz, for the 16 discs."


def peaks(bench: Bench, setting: Setting) -> dict[Antenna, Peak]:
    """The peak of each disc that has one."""
    return {disc: peak for disc in setting.discs if (peak := bench.peak(disc))}


def _doublings(bench: Bench, size: str, quantity: str, rises: bool) -> Trials:
    """Whether a peak's `quantity` rises, or falls, each time a disc's `size` is doubled."""
    for setting in SETTINGS:
        found = peaks(bench, setting)
        ratios = np.array(
            [
                getattr(found[larger], quantity) / getattr(peak, quantity)
                for disc, peak in found.items()
                if (larger := disc.but(**{size: 2 * getattr(disc, size)})) in found
            ]
        )
        if not len(ratios):
            yield Trial(setting.conditions, False, "no two peaks to compare" if found else NO_PEAK)
            continue
        agree = int(((ratios > 1) == rises).sum())
        text = f"true of {agree} of {len(ratios)} doublings; factors are {span(ratios, '.2f')}"
        yield Trial(setting.conditions, len(found) >= HALF and agree == len(ratios), text)


@claim(
    "2.4",
    "The resistance peaks where k(D/2 + a) is about constant for a given D : a",
    test=SWEEPS,
    criterion="At least half have a peak, and for each ratio D : a, k(D/2 + a) at the peak stays "
    "within 15 % of its mean.",
)
def electrical_size(bench: Bench) -> Trials:
    for setting in SETTINGS:
        found, by_ratio = peaks(bench, setting), defaultdict(list)
        if not found:
            yield Trial(setting.conditions, False, NO_PEAK)
            continue
        for disc, peak in found.items():
            by_ratio[disc.diameter / disc.height].append(peak.size(disc.diameter / 2 + disc.height))
        spread = max(relative_error(sizes, np.mean(sizes)) for sizes in by_ratio.values())
        sizes = span((size for group in by_ratio.values() for size in group), ".2f")
        text = (
            f"{len(found)} of 16 peak, at k(D/2 + a) = {sizes}, "
            f"within {spread:.1%} of the mean for each ratio"
        )
        yield Trial(setting.conditions, len(found) >= HALF and spread <= 0.15, text)


@claim(
    "2.4",
    "A larger disc has a lower peak resistance",
    test=SWEEPS,
    criterion="At least half have a peak, and every doubling of D lowers its resistance.",
)
def peak_height(bench: Bench) -> Trials:
    return _doublings(bench, "diameter", "resistance", rises=False)


@claim(
    "2.4",
    "Raising the disc moves the peak up in frequency (as the text first says)",
    test=SWEEPS,
    criterion="At least half have a peak, and every doubling of a raises its frequency.",
)
def moves_up(bench: Bench) -> Trials:
    return _doublings(bench, "height", "hertz", rises=True)


@claim(
    "2.4",
    "Raising the disc moves the peak down in frequency (as the text then says)",
    test=SWEEPS,
    criterion="At least half have a peak, and every doubling of a lowers its frequency.",
)
def moves_down(bench: Bench) -> Trials:
    return _doublings(bench, "height", "hertz", rises=False)
