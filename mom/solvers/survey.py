"""A case's layout, checked against its ports and its frequencies, for either method."""

from dataclasses import replace

from geometry.contacts.joints import label, spell
from geometry.errors import InputError
from geometry.layout import Layout, few, survey
from mom.case.model import Case
from mom.constants import LIGHT_SPEED, wavenumber

SLENDER = 8.0  # the least length, in radii, of a wire that is still thin
THIN = 0.1  # the greatest circumference in wavelengths, ka


def shortest_wavelength(case: Case) -> float:
    """In metres."""
    return LIGHT_SPEED / float(case.frequency.hertz.max())


def survey_case(case: Case) -> Layout:
    """Find the contacts; refuse what cannot be solved and warn of what is doubtful."""
    like_nec = case.solver.join == "segment ends"
    layout = survey(case.surfaces, case.wires, case.ground.present, like_nec=like_nec)
    doubts = (*case.notes, *layout.warnings, *few(_gap_doubts(case, layout)), *few(_thick(case)))
    return replace(layout, warnings=doubts)


def _gap_doubts(case: Case, layout: Layout) -> list[str]:
    doubts = []
    for name, port in zip(case.port_names, case.ports, strict=True):
        gap = case.gap(port)
        wire, end = case.wires[gap.wire], layout.free_end(gap)
        if end is not None and gap.stop - gap.start < 0.5 * wire.length:
            cause = f"it is at the free end of {label(wire)}, {spell(end.position)}, on nothing"
            remedy = (
                'Let that end touch a wire, a surface or a [ground], or move the port with "at".'
            )
            # Decks feed wires near an end on purpose, and a near miss has its own warning.
            if wire.segments is None and end not in layout.near_misses:
                raise InputError(f'port "{name}"', cause, remedy)
            doubts.append(
                f'Port "{name}": {cause}, so its impedance depends on the width of its gap.'
            )
        if (joint := layout.branch_within(gap)) is not None:
            doubts.append(
                f'The gap of port "{name}" spans a junction at {spell(joint.position)}, so it '
                "drives both sides of it. Move the port to one side."
            )
    return doubts


def _thick(case: Case) -> list[str]:
    k = wavenumber(float(case.frequency.hertz.max()))
    doubts = []
    for wire in case.wires:
        if k * wire.radius > THIN:
            reason = f"the wavelength ({k * wire.radius:.2g} λ round)"
        elif wire.length < SLENDER * wire.radius and (
            wire.segments is None or wire.length < 2 * wire.radius
        ):
            reason = f"its length ({wire.length / wire.radius:.2g} radii)"
        else:
            continue
        doubts.append(
            f"The {label(wire)} is too thick for {reason}: a wire has no end caps and no current "
            "round it. Check its radius, or model it as a cylinder."
        )
    return doubts
