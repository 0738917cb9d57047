"""From a solution to a design: Q, equivalent circuits, matching and measurements."""
