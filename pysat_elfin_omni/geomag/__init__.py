"""Frames and magnetic coordinates. SpacePy is the source of every value."""
