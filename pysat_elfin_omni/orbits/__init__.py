"""Orbits: positions in time, from arrays, tables, element sets and Keplerian elements."""
