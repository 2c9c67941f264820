"""A command's outputs: checked before any work, and written all together or not at all."""

from collections.abc import Callable, Collection, Iterable
from contextlib import ExitStack
from pathlib import Path

from ..errors import InputError
from ..files.atomic import atomic_path, check_destination


def destination(
    name: str | None, suffixes: Collection[str], inputs: Iterable[str | None]
) -> Path | None:
    """Return the path of an output, which must be writable and none of the inputs."""
    if name is None:
        return None
    path = check_destination(name, suffixes)
    sources = [Path(source).expanduser() for source in inputs if source]
    if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
        raise InputError(f"{path} is also an input; choose another name for the output")
    return path


def write_all(*outputs: tuple[Path | None, Callable[[Path], object]]) -> str:
    """Run each writer that has a path, and return the line that says so."""
    wanted = [(path, writer) for path, writer in outputs if path is not None]
    if len({path.resolve() for path, _ in wanted}) < len(wanted):
        raise InputError("two outputs have the same name")
    with ExitStack() as pending:
        for path, writer in wanted:
            writer(pending.enter_context(atomic_path(path)))
    return f"\n\nWrote {', '.join(str(path) for path, _ in wanted)}" if wanted else ""
