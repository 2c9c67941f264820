"""The analytical flux model: Equations 7 and 8, their coefficients and their domain."""
