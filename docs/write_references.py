"""Write docs/references.md, and the citations that the package ships, from docs/references.bib."""

import json
from pathlib import Path
from urllib.parse import quote

from pybtex.database import Entry, parse_file
from pybtex.richtext import Text

ROOT = Path(__file__).parent.parent
RESOLVER = "https://doi.org/"
OPENING = """# References

To cite critvals, use [CITATION.cff](../CITATION.cff), give the version that you ran, and cite the test's
own source too. `critvals list NAME` prints that, as does [Parameters and coverage](catalog.md).

`make docs` writes this page from [references.bib](references.bib), which you can add to your own
bibliography. It has only details that were checked, so a few entries are incomplete.

"""


def _plain(latex: str) -> str:
    return str(Text.from_latex(latex))


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def cited(entry: Entry) -> tuple[str, str]:
    """The label by which the code names a work, such as "Perron (1989)", and its whole citation."""
    fields = {key.lower(): _plain(value) for key, value in entry.fields.items() if key.lower() != "doi"}
    # Two works of the same authors and year are told apart by the letter that ends their keys.
    year = fields["year"] + entry.key.partition(fields["year"])[2]
    people = entry.persons["author"]
    surnames = [_plain(" ".join(person.prelast_names + person.last_names)) for person in people]
    volume = fields.get("volume", "") + (f"({fields['number']})" if "number" in fields else "")
    if "journal" in fields:
        place = [f"{fields['journal']} {volume}".strip(), fields.get("pages")]
    elif "booktitle" in fields:
        place = [f"In {fields['booktitle']}", fields.get("publisher"), fields.get("pages")]
    else:
        kind = f"{fields.get('type', '')} {fields.get('number', '')}".strip()
        place = [kind, fields.get("institution") or fields.get("school")]
    sentences = [f"{_listed([_plain(str(person)) for person in people])} ({year})", fields.get("title")]
    sentences.append(", ".join(filter(None, place)))
    text = " ".join(one if one.endswith("?") else f"{one}." for one in sentences if one)
    doi = f" {RESOLVER}{entry.fields['doi']}" if "doi" in entry.fields else ""
    return f"{_listed(surnames)} ({year})", text + doi


def as_markdown(citation: str) -> str:
    text, _, doi = citation.partition(f" {RESOLVER}")
    return f"{text} <{RESOLVER}{quote(doi, safe='/():;')}>" if doi else text


def files() -> dict[Path, str]:
    works = dict(map(cited, parse_file(ROOT / "docs/references.bib", encoding="utf-8").entries.values()))
    page = OPENING + "".join(f"- {as_markdown(text)}\n" for text in sorted(works.values(), key=str.lower))
    return {
        ROOT / "critvals/_statistics/sources.json": json.dumps(works, indent=1, ensure_ascii=False) + "\n",
        ROOT / "docs/references.md": page,
    }


if __name__ == "__main__":
    for path, content in files().items():
        path.write_text(content, "utf-8", newline="\n")
