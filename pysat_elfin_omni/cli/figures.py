"""The ``figures`` command."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError, require_choice
from ..model.coefficients import resolve_model
from ..plots import SUFFIXES, saved
from ..plots.figures.paper import NUMBERS, credited, paper_figure
from ..plots.figures.points import elfin_data
from ..plots.figures.saved_tables import equatorial_means
from ..plots.figures.world import world_map
from .destinations import destination, write_all


def run(options: argparse.Namespace) -> str:
    """Draw the paper's figures and the world map, and return the text for the terminal."""
    require_choice("format", options.format, [suffix[1:] for suffix in SUFFIXES])
    folder = Path(options.output).expanduser()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; name a folder for the figures")
    model = resolve_model(options.model)
    profiles = None if options.profiles is None else elfin_data(options.profiles)
    comparison = None if options.comparison is None else equatorial_means(options.comparison)

    world: Any = world_map(
        altitude_km=options.altitude,
        energy_kev=options.energy,
        level=options.level,
        date=options.date,
        model=model,
    )
    draw = partial(paper_figure, profiles=profiles, comparison=comparison, model=model)
    figures = {f"figure-{number}": draw(number) for number in NUMBERS}
    figures["world-map"] = credited(world.figure, model)

    folder.mkdir(parents=True, exist_ok=True)  # only now, so that a refusal leaves nothing behind
    inputs = [options.model, options.profiles, options.comparison]
    outputs = [
        (destination(f"{folder / name}.{options.format}", SUFFIXES, inputs), partial(saved, figure))
        for name, figure in figures.items()
    ]
    lines = [f"Figures 1 to 7 of arXiv:2406.05579 and a world map. Model: {model.name}"]
    if profiles is None:
        lines.append(
            "No --profiles: Figures 1, 2 and 5 lack ELFIN's points, and 7 is its fit alone."
        )
    if comparison is None:
        lines.append("No --comparison: Figure 5 lacks the Van Allen Probes' points.")
    return "\n".join(lines) + write_all(*outputs)
