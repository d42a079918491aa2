"""An evaluator's files, arranged as a package for R or npm."""

import json
import re
from collections.abc import Mapping, Sequence

from critvals._version import __version__

# `R CMD check` runs at most so many of the test vectors.
_CHECKED_IN_R = 400


def r_package(
    files: Mapping[str, str], own: Mapping[str, str], names: Sequence[str], narrowed: bool
) -> dict[str, str]:
    """`own` has the package's further sources."""
    header, *rows = files["vectors.tsv"].splitlines(keepends=True)
    pages = {f"man/{name}": text for name, text in own.items() if name.endswith(".Rd")}
    if narrowed or "adf-t" not in names:
        pages = {name: text.partition("\\examples")[0] for name, text in pages.items()}
    year, holder = re.findall(r"Copyright \(c\) (\S+) (.+)", files["LICENSE"])[0]
    return pages | {
        "DESCRIPTION": own["DESCRIPTION"].replace("@VERSION@", __version__),
        "NAMESPACE": own["NAMESPACE"],
        # R wants the MIT licence in this short form.
        "LICENSE": f"YEAR: {year}\nCOPYRIGHT HOLDER: {holder}\n",
        "inst/LICENSE.txt": files["LICENSE"],
        "R/critvals.R": files["critvals.R"],
        "R/critvals_data.R": files["critvals_data.R"],
        "R/urca.R": own["urca.R"],
        "tests/check.R": re.sub(r"(source\(.*\n)+", "library(critvals)\n", files["check.R"]),
        "tests/vectors.tsv": header + "".join(rows[:: len(rows) // _CHECKED_IN_R + 1]),
    }


def npm_package(
    files: Mapping[str, str], own: Mapping[str, str], names: Sequence[str], narrowed: bool
) -> dict[str, str]:
    return {
        **files,
        **own,
        "package.json": own["package.json"].replace("@VERSION@", __version__),
        "critvals.d.mts": own["critvals.d.mts"].replace('"@NAMES@"', "\n  | ".join(map(json.dumps, names))),
    }
