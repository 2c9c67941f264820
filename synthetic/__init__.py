"""A synthetic ELFIN archive: files in the mission's layout, made from a known flux.

It is for tests and benchmarks. Nothing in it was measured, so it validates no physics.
"""
