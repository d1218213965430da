"""A detailed inspection's measurements: wall thickness, anodes and potentials, and cores."""
