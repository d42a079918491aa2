"""``python -m critvals.simulate``: the commands behind `make tables` and `make validate`."""

import contextlib
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import click

from critvals._extras import MissingExtra
from critvals._spec.statistic import SAMPLED, TAIL_CORRECTIONS, TAILS
from critvals._statistics import FAMILIES

from .building import build
from .checks import neighbours, validate, validate_tails
from .designs import design_of
from .engine.cluster import on_cluster
from .tails import anchors, corrections

_SAMPLED_BUILDS = {TAILS: anchors.build_anchors, TAIL_CORRECTIONS: corrections.build_corrections}
_FOLDER = click.Path(file_okay=False, path_type=Path)
_families = click.argument("families", nargs=-1, type=click.Choice(FAMILIES))
_workers = click.option("--workers", type=click.IntRange(1), help="Processes to use; by default one a core.")
_scheduler = click.option("--scheduler", metavar="tcp://HOST:PORT", help="Run on this Dask cluster instead.")
_checkpoints = click.option(
    "--checkpoints", type=_FOLDER, help="Keep finished chunks here, and resume from them."
)


@contextlib.contextmanager
def _running_on(workers: int | None, scheduler: str | None) -> Iterator[int]:
    try:
        with on_cluster(scheduler) if scheduler else contextlib.nullcontext(workers or -1) as count:
            yield count
    except (ValueError, MissingExtra) as error:
        click.echo(f"critvals: error: {' '.join(str(error).split())}", err=True)
        sys.exit(2)


@click.group()
def main() -> None:
    """Build and check the tables."""


@main.command("build")
@_families
@click.option("--out", type=_FOLDER, required=True)
@click.option("--preset", type=click.Choice(list(build.PRESETS)), default="full")
@_workers
@_scheduler
@_checkpoints
def build_tables(
    families: tuple[str, ...],
    out: Path,
    preset: str,
    workers: int | None,
    scheduler: str | None,
    checkpoints: Path | None,
) -> None:
    """Simulate and fit the tables of FAMILIES, by default all. A quick build leaves out the far tails."""
    with _running_on(workers, scheduler) as count:
        for family in families or [
            family for family in FAMILIES if family not in SAMPLED or preset == "full"
        ]:
            start, path, folder = time.monotonic(), out / f"{family}.h5", checkpoints and checkpoints / family
            if family not in SAMPLED:
                build.build(design_of(family), path, build.PRESETS[preset], count, folder)
            elif preset == "full":
                _SAMPLED_BUILDS[family](path, count, folder)
            else:
                raise ValueError("the far tails have no quick build: leave out the preset")
            click.echo(
                f"wrote {path}: {path.stat().st_size / 1e6:.2f} MB in {time.monotonic() - start:.0f} s"
            )


@main.command("validate")
@_families
@click.option(
    "--figure", type=click.Path(dir_okay=False, path_type=Path), help="Draw the tails' errors here."
)
@_workers
@_scheduler
@_checkpoints
def validate_tables(
    families: tuple[str, ...],
    figure: Path | None,
    workers: int | None,
    scheduler: str | None,
    checkpoints: Path | None,
) -> None:
    """Check the tables of FAMILIES, by default all, against fresh draws."""
    passed = True
    with _running_on(workers, scheduler) as count:
        for family in families or FAMILIES:
            start, folder = time.monotonic(), checkpoints and checkpoints / family
            if family == TAILS:
                found = list(validate_tails.findings(count, folder, figure))
            elif family == TAIL_CORRECTIONS:
                found = [*validate_tails.corrected_findings(count, folder), *neighbours.findings()]
            else:
                found = list(validate.findings(design_of(family), count, folder))
            click.echo(f"{family} ({time.monotonic() - start:.0f} s)")
            passed &= validate.report(found)
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()
