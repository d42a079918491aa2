"""The commands that export and verify the tables."""

from collections.abc import Sequence
from pathlib import Path

import click

from critvals import _export
from critvals._errors import TableError
from critvals._export import formulas
from critvals._export.custom import require_fit
from critvals._numerics.arrays import checked_levels
from critvals._report.formats import aligned, json_text
from critvals._statistics import FAMILIES
from critvals._storage.tables import chosen_folder, open_table

from .options import choices_of, json_option, law_options, levels_option, values_of
from .own_table import TakesTable, entry_named, own_table, with_own


@click.command(cls=TakesTable)
@click.argument("names", nargs=-1)
@click.option("--all", "everything", is_flag=True, help="Every statistic that the format covers.")
@click.option(
    "--format",
    "form",
    type=click.Choice(_export.FORMATS, case_sensitive=False),
    help="With --table, by default LaTeX and every evaluator.",
)
@click.option(
    "--out",
    type=click.Path(path_type=Path, readable=False),
    metavar="FOLDER",
    help="With --table, by default its name without .h5.",
)
@click.option("--force", is_flag=True, help="Replace files of the same names.")
@levels_option
@law_options
@json_option
def export(
    names: tuple[str, ...],
    everything: bool,
    form: str | None,
    out: Path | None,
    force: bool,
    levels: tuple[str, ...],
    as_json: bool,
    **options: Sequence[str],
) -> None:
    """Write critical values of the statistics NAMES, or an evaluator for them in another language.

    The options choose the grid of a csv, json or latex export, as in --nobs 25,50,inf. They narrow an
    evaluator, as in --lags 0.
    """
    if table := own_table():
        out = out or Path(table.table.path.stem)
    elif form is None:
        raise click.UsageError(f"Missing option '--format'. Choose from: {', '.join(_export.FORMATS)}.")
    if out is None:
        raise click.UsageError("Missing option '--out'.")
    # A package that is not narrowed has everything.
    everything |= form in _export.PACKAGES and not (names or table)
    if everything == bool(names or table):
        raise ValueError("name the statistics to export, or give --table or --all, but not both")
    if everything:
        chosen = [one for one in formulas.everything() if one.tables or form not in _export.GRID_FORMATS]
    else:
        chosen = [entry_named(name, warn=False) for name in names or [None]]
    sizes = checked_levels(values_of(levels)).tolist()
    declared = [parameter for entry in chosen for parameter in entry.parameters]
    files = _export.export(chosen, form, out, choices_of(with_own(options), declared), sizes, force)
    click.echo(
        json_text({"folder": out, "files": files}) if as_json else f"wrote {len(files)} files to {out}"
    )


@click.command(cls=TakesTable)
@json_option
def verify(as_json: bool) -> None:
    """Check the checksum of every table that lookups would use, or that of your own and its fit."""
    findings = []
    if entry := own_table():
        require_fit(entry, "is intact, but")
        findings.append(
            {"family": entry.name, "ok": True, "path": str(entry.table.path), **entry.table.header}
        )
    for family in () if entry else FAMILIES:
        try:
            table = open_table.__wrapped__(family, chosen_folder())
            findings.append({"family": family, "ok": True, "path": str(table.path), **table.header})
        except TableError as error:
            findings.append({"family": family, "ok": False, "error": str(error)})
    rows = [
        ["ok" if one["ok"] else "FAIL", str(one["family"]), str(one.get("path") or one["error"])]
        for one in findings
    ]
    click.echo(json_text(findings) if as_json else aligned(rows, str.ljust))
    if failed := [str(one["family"]) for one in findings if not one["ok"]]:
        raise TableError(f"these tables are missing or damaged: {', '.join(failed)}")
