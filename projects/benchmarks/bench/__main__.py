"""List, measure, tabulate or plot the benchmarks that a folder of data allows."""

import argparse
import sys
from fnmatch import fnmatchcase
from pathlib import Path

from .cases import Case, find_cases
from .results import Results, installed
from .tables import write_tables


def measure(cases: list[Case], results: Results, redo: bool) -> None:
    """A case that fails does not stop the others, and is tried again on the next run."""
    failed = 0
    for case in cases:
        if (status := results.status(case)) == "to do" or (redo and status == "done"):
            try:
                status = ", ".join(f"{key} {value:.2f}" for key, value in results.measure(case).items())
            except Exception as error:
                status, failed = f"FAILED with {type(error).__name__}: {error}", failed + 1
        print(f"{case.name}: {status}", flush=True)
    if failed:
        sys.exit(f"{failed} of {len(cases)} cases failed")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m bench", description=__doc__)
    parser.add_argument("step", choices=["list", "measure", "tables", "plots"])
    parser.add_argument("data", type=Path, help="a folder laid out as docs/benchmarks.md says")
    parser.add_argument("output", type=Path, help="where results, tables and plots are kept")
    parser.add_argument("--only", default="*", help="patterns for `group/data/system`, with `*`, parted by `|`")
    parser.add_argument("--spacy-epochs", type=int, default=30, help="spaCy's training budget")
    parser.add_argument("--redo", type=str.lower, choices=["true", "false"], help="measure finished cases again")
    args = parser.parse_args(arguments)
    if args.spacy_epochs < 1:
        parser.error("--spacy-epochs must be 1 or more")

    if not (found := find_cases(args.data, args.spacy_epochs)):
        sys.exit(f"{args.data} has no data in treebanks/, ud212/, tables/, triples/, wordlists/ or segmentation/")
    cases = [case for case in found if any(fnmatchcase(case.name, pattern) for pattern in args.only.split("|"))]
    if not cases:
        sys.exit(f"No case matches {args.only!r}; try {', '.join(sorted({f'{case.group}/*' for case in found}))}")

    results = Results(args.output / "cases")
    if args.step == "list":
        print(*(f"{case.name}: {results.status(case)}" for case in cases), sep="\n")
    elif args.step == "measure":
        measure(cases, results, args.redo == "true")
    elif not (done := results.done(cases)):
        sys.exit(f"{args.output} has no results for this data and these settings; run `measure` first")
    elif args.step == "tables":
        print(*write_tables(done, args.output / "tables"), sep="\n")
    elif not installed("matplotlib"):
        print("No plots are drawn, as matplotlib is not installed. The `bench` extra has it.")
    else:
        from .plots import draw, save

        print(*save(draw(done), args.output / "plots"), sep="\n")


if __name__ == "__main__":
    main()
