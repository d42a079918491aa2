"""The command that shows and clears the cache."""

import click

from critvals._report.formats import aligned, json_text
from critvals._storage import cache as stored
from critvals._words import printable

from .options import json_option


@click.command()
@click.option("--clear", is_flag=True, help="Delete every entry first, those of earlier releases too.")
@json_option
def cache(clear: bool, as_json: bool) -> None:
    """Show the cache of simulated laws and sampled tails: its folder, its size and its cap."""
    cap = stored.cap_in_bytes()
    if clear:
        stored.clear()
    entries = stored.entries()
    spared = [entry for entry in entries if not entry.capped]
    facts = {
        "folder": str(stored.folder()),
        "entries": len(entries),
        "bytes": sum(entry.size for entry in entries),
        "spared_entries": len(spared),
        "spared_bytes": sum(entry.size for entry in spared),
        "cap_bytes": cap,
    }
    rows = [
        ["folder", printable(str(facts["folder"]))],
        ["entries", _amount(entries)],
        ["cap", f"{cap / 1e6:g} MB, beyond which the entries longest unused are deleted"],
        *[["spared", f"{_amount(spared)}, from releases before the cap"]] * bool(spared),
    ]
    click.echo(json_text(facts) if as_json else aligned(rows, str.ljust))


def _amount(entries: list[stored.Entry]) -> str:
    return f"{len(entries)}, {sum(entry.size for entry in entries) / 1e6:.1f} MB"
