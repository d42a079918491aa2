"""``python -m critvals.simulate``: the commands behind `make tables` and `make validate`."""

import sys
import time
from pathlib import Path

import click

from . import build, validate
from .designs import FAMILIES, design_of

_FOLDER = click.Path(file_okay=False, path_type=Path)
_families = click.argument("families", nargs=-1, type=click.Choice(FAMILIES))
_workers = click.option("--workers", type=click.IntRange(1), help="Processes to use; by default one a core.")
_checkpoints = click.option(
    "--checkpoints", type=_FOLDER, help="Keep finished chunks here, and resume from them."
)


@click.group()
def main() -> None:
    """Build and check the tables."""


@main.command("build")
@_families
@click.option("--out", type=_FOLDER, required=True)
@click.option("--preset", type=click.Choice(list(build.PRESETS)), default="full")
@_workers
@_checkpoints
def build_tables(
    families: tuple[str, ...], out: Path, preset: str, workers: int | None, checkpoints: Path | None
) -> None:
    """Simulate and fit the tables of FAMILIES, by default all."""
    for family in families or FAMILIES:
        start, path = time.monotonic(), out / f"{family}.h5"
        build.build(
            design_of(family),
            path,
            build.PRESETS[preset],
            workers or -1,
            checkpoints and checkpoints / family,
        )
        click.echo(f"wrote {path}: {path.stat().st_size / 1e6:.2f} MB in {time.monotonic() - start:.0f} s")


@main.command("validate")
@_families
@_workers
@_checkpoints
def validate_tables(families: tuple[str, ...], workers: int | None, checkpoints: Path | None) -> None:
    """Check the tables of FAMILIES, by default all, against fresh draws."""
    passed = True
    for family in families or FAMILIES:
        start = time.monotonic()
        found = list(
            validate.findings(design_of(family), workers or -1, checkpoints and checkpoints / family)
        )
        click.echo(f"{family} ({time.monotonic() - start:.0f} s)")
        passed &= validate.report(found)
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()
