"""The command that draws a law, and the saving of pictures."""

import io
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

import critvals
from critvals._distribution.plots import KIND, new_figure
from critvals._distribution.queries import distribution_of
from critvals._export.folder import write_folder
from critvals._extras import require
from critvals._report.date_facts import pictures_of
from critvals._report.rolling_plot import draw_path
from critvals._storage.files import check_folder

from .files import require_few_panels
from .options import law_options, one_combination
from .own_table import TakesTable, entry_named, with_own
from .stretches import RollingReport

_SUFFIXES = (".png", ".svg", ".pdf")
_TITLE_WIDTH = 70


def check_picture(path: Path, force: bool) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise ValueError(
            f"{path} is not allowed for a picture: end its name in one of {', '.join(_SUFFIXES)}"
        )
    if path.exists() and not force:
        raise ValueError(f"{path} exists: use --force to replace it")
    check_folder(path.parent)
    require("matplotlib", "plotting").use("Agg")


def _save(figure: Any, path: Path) -> None:
    content = io.BytesIO()
    figure.savefig(content, format=path.suffix[1:].lower(), dpi=120)
    write_folder(path.parent, {path.name: content.getvalue()}, force=True)
    click.echo(f"wrote {path}", err=True)


def _name_panel(ax: Any, names: str, kind: str) -> None:
    # A dollar sign in a column's name must not start a formula.
    title = textwrap.fill(ax.get_title(), _TITLE_WIDTH)
    ax.set_title(f"{names}\n{title}", parse_math=False, fontsize="medium")
    if kind == "series":
        # The column's bare name would pass its logarithms or differences off as the column itself.
        ax.set_ylabel("")


def save_results(results: Mapping[str, critvals.Result], path: Path, kind: str | None) -> None:
    """By default, every picture of one test, and the density of each of several."""
    panels: list[tuple[str, critvals.Result, Any]] = [
        (names, result, own)
        for names, result in results.items()
        for own in ([kind] if kind else ["density"] if len(results) > 1 else pictures_of(result))
    ]
    figure = new_figure(len(panels), stacked=len(results) == 1)
    for ax, (names, result, own) in zip(figure.axes, panels, strict=True):
        result.plot(ax, kind=own)
        _name_panel(ax, names, own)
    _save(figure, path)


def save_series(results: Mapping[str, critvals.BreaksResult], path: Path) -> None:
    require_few_panels(len(results))
    figure = new_figure(len(results))
    for ax, (names, result) in zip(figure.axes, results.items(), strict=True):
        result.plot(ax)
        _name_panel(ax, names, "series")
    _save(figure, path)


def save_paths(reports: Mapping[str, RollingReport], path: Path) -> None:
    figure = new_figure(len(reports))
    for ax, (names, report) in zip(figure.axes, reports.items(), strict=True):
        draw_path(report.labels, report.columns, f"{names}\n{report.caption}", report.level, ax)
    _save(figure, path)


@click.command(cls=TakesTable)
@click.argument("name", required=False)
@click.option("--out", type=click.Path(path_type=Path), required=True, help="A png, svg or pdf file.")
@click.option("--force", is_flag=True, help="Replace it if it exists.")
@click.option("--kind", default="density", show_default=True, help=KIND.allowed)
@click.option("--statistic", type=float, help="An observed value to mark on the density.")
@click.option("--level", type=float, default=0.05, show_default=True)
@law_options
def plot(
    name: str | None,
    out: Path,
    force: bool,
    kind: str,
    statistic: float | None,
    level: float,
    **options: Sequence[str],
) -> None:
    """Draw the density of the statistic NAME, its critical values against nobs, or its power."""
    check_picture(out, force)
    entry = entry_named(name)
    law = distribution_of(entry, **one_combination(with_own(options), entry.parameters, "plot"))
    _save(law.plot(statistic, kind=kind, level=level).figure, out)
