"""The command that shows and clears the cache."""

import click

from critvals._report.formats import aligned, json_text
from critvals._storage import cache as stored
from critvals._words import printable

from .options import json_option


@click.command()
@click.option("--clear", is_flag=True, help="Delete every entry first.")
@json_option
def cache(clear: bool, as_json: bool) -> None:
    """Show the cache of simulated laws and sampled tails: its folder, its size and its cap."""
    cap = stored.cap_in_bytes()
    if clear:
        stored.clear()
    entries = stored.entries()
    size = sum(entry.size for entry in entries)
    facts = {
        "folder": str(stored.folder()),
        "entries": len(entries),
        "bytes": size,
        "cap_bytes": cap,
    }
    rows = [
        ["folder", printable(str(facts["folder"]))],
        ["entries", f"{len(entries)}, {size / 1e6:.1f} MB"],
        ["cap", f"{cap / 1e6:g} MB, beyond which the entries longest unused are deleted"],
    ]
    click.echo(json_text(facts) if as_json else aligned(rows, str.ljust))
