"""Results built from the model, the orbits and the measurements."""
