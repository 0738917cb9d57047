"""Closed forms and series to check the solvers against; they share no numerics with `mom`.

    printed    Rhee's theory of a whip on a hemisphere, as printed
    tables     Rhee's Tables 5.1 and 5.2, printed beside computed
    modal      the exact series for a whip on a hemisphere or a sphere
    monopole   the induced-EMF monopole and its short limit
    skin       conductor loss
    probe      the small loop probe
    mie        scattering by a conducting sphere

Equation numbers are those of S.-B. Rhee, Monopole Antenna with a Finite Ground Plane in the
Presence of an Infinite Ground, ECOM-02246-5, University of Michigan, 1967.

Units are SI, time goes as exp(+jωt), phasors are peak values, and θ is in radians from the
zenith. The sphere has radius a, the whip has length h, and d = a + h. A far field is given as
F(θ), where E_θ = jη₀ F exp(−jkr) / (2πr) and r is the distance from the sphere's centre.
Numeric arguments broadcast against each other unless they are typed as scalars.
"""

from validation.theory import mie, modal, monopole, printed, probe, skin, tables

__all__ = ["mie", "modal", "monopole", "printed", "probe", "skin", "tables"]
