"""`python -m sizes` runs the cases, and fails if one misses its range."""

import hashlib
import json
import os
import sys
import traceback
from collections import Counter
from importlib.metadata import version
from pathlib import Path

import click
from joblib import Parallel, delayed

from .case import Case, Figure, Figures
from .cases import CASES

_ROOT = Path(__file__).parents[1]
_LEAST_REPS = 20


def _digest_of_sources() -> str:
    folders = [_ROOT / "critvals", _ROOT / "simulate", _ROOT / "sizes", _ROOT / "tables"]
    folders += [Path(own)] if (own := os.environ.get("CRITVALS_TABLES")) else []
    digest = hashlib.sha256(" ".join(map(version, ["numpy", "scipy", "numba"])).encode())
    for path in sorted(
        one for folder in folders for one in folder.rglob("*") if one.suffix in (".py", ".h5")
    ):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _figures(case: Case, folder: Path) -> Figures:
    """A finished case is read from the folder."""
    path = folder / f"{hashlib.sha256(f'{case.study} {case} {case.reps}'.encode()).hexdigest()[:24]}.json"
    if not path.exists():
        partial = path.with_suffix(f".{os.getpid()}.partial")
        partial.write_text(json.dumps(case.measure(case)))
        partial.replace(path)
    return {key: Figure(*figure) for key, figure in json.loads(path.read_text()).items()}


def _outcome(case: Case, factor: float, folder: Path) -> tuple[str, str]:
    """The verdict and the findings. An error fails its own case, and lets the others run."""
    case = case._replace(reps=max(round(case.reps * factor), min(case.reps, _LEAST_REPS)))
    try:
        figures = _figures(case, folder)
    except Exception:
        return "FAIL", traceback.format_exc()
    verdict = case.verdict(figures, factor)
    words = {key: f"{key} {figure}" for key, figure in figures.items()}
    for key in case.misses(figures, factor) if verdict == "FAIL" else ():
        scale = 100 if figures[key].samples else 1
        words[key] += " (allowed {:.4g} to {:.4g})".format(*(scale * end for end in case.allowed[key]))
    samples = max(figure.samples for figure in figures.values())
    return verdict, ", ".join(words.values()) + (f"; {samples:,} samples" if samples else "")


@click.command()
@click.argument("names", nargs=-1)
@click.option(
    "--factor", type=click.FloatRange(0, min_open=True), default=1.0, help="Scale the replications."
)
@click.option("--workers", type=click.IntRange(1), help="Run so many cases at once.  [default: one a core]")
@click.option("--scratch", type=click.Path(file_okay=False, path_type=Path), default=_ROOT / "scratch")
@click.option("--list", "only_list", is_flag=True, help="Print the cases, and run none.")
def main(names: tuple[str, ...], factor: float, workers: int | None, scratch: Path, only_list: bool) -> None:
    """Measure how often 5% tests reject. NAMES are studies or statistics; given both, a case must match both.

    Finished cases are kept under the scratch folder, and are not run again until a source file changes.
    """
    studies, statistics = dict.fromkeys(case.study for case in CASES), {case.name for case in CASES}
    for name in (name for name in names if name not in studies and name not in statistics):
        raise click.UsageError(f"{name!r} is not a test of the catalog, nor one of {', '.join(studies)}")
    in_studies, of_tests = studies.keys() & names or studies, statistics.intersection(names) or statistics
    chosen = [case for case in CASES if case.study in in_studies and case.name in of_tests]
    if not chosen:
        raise click.UsageError("these studies have no case of these statistics")
    if only_list:
        print("\n".join(f"{case.study}: {case}" for case in chosen))
        return
    folder = scratch / "sizes" / _digest_of_sources()
    folder.mkdir(parents=True, exist_ok=True)
    # Laws that other sources have simulated must not stand in for those under test.
    os.environ.setdefault("CRITVALS_CACHE", str(folder.absolute() / "laws"))
    jobs = (delayed(_outcome)(case, factor, folder) for case in chosen)
    verdicts: Counter[str] = Counter()
    for case, (verdict, words) in zip(
        chosen, Parallel(workers or -1, return_as="generator")(jobs), strict=True
    ):
        verdicts[verdict] += 1
        print(f"{verdict:5} {case.study}: {case}: {words}", flush=True)
    print(", ".join(f"{verdicts[kind]} {kind}" for kind in ("holds", "warns", "shown", "FAIL")))
    sys.exit(verdicts["FAIL"] > 0)


if __name__ == "__main__":
    main()
