"""From a case to its currents."""
