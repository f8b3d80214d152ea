#!/usr/bin/env python3
"""Runs the benchmark and prints a Markdown table.

The status is 0 if every target is met, 1 if one is missed, and 2 if a case could not be measured.
$BINDERY names the binary (by default a release build is made), and $SHARED the outside data.
"""

import argparse
import importlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True

from harness import HEADER, ROOT, Bench, Failure, measure, row


def main():
    groups = sorted(path.stem for path in (ROOT / "bench" / "groups").glob("[!_]*.py"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(groups))
    parser.add_argument("--runs", type=int, help="timed runs of each side")
    parser.add_argument("--only", default="", metavar="TEXT", help="cases whose name holds TEXT")
    options = parser.parse_args()
    for name in set(options.groups) - set(groups):
        parser.error(f"there is no group {name}; choose from {', '.join(groups)}")

    binary = find_binary()
    shared = Path(os.environ.get("SHARED", ROOT.parent / "shared")).resolve()
    print(HEADER, flush=True)
    status = 0
    for name in options.groups or groups:
        with tempfile.TemporaryDirectory(prefix="bindery-bench-") as scratch:
            status = max(status, run_group(name, Bench(binary, shared, Path(scratch)), options))
    return status


def find_binary():
    if "BINDERY" in os.environ:
        return Path(os.environ["BINDERY"]).resolve()
    subprocess.run(["cargo", "build", "--release", "-q", "-p", "bindery"], cwd=ROOT, check=True)
    return ROOT / "target" / "release" / "bindery"


def run_group(name, bench, options):
    status = 0
    try:
        for case in importlib.import_module(f"groups.{name}").cases(bench):
            if options.only in case.name:
                status = max(status, run_case(case, bench, options.runs))
    except (Failure, OSError) as failure:
        print(f"error: {name}: {failure}", file=sys.stderr)
        return 2
    return status


def run_case(case, bench, runs):
    try:
        result = measure(case, bench.scratch, runs)
    except (Failure, OSError) as failure:
        print(f"error: {case.name}: {failure}", file=sys.stderr)
        return 2
    print(row(result), flush=True)
    return 0 if result.met else 1


if __name__ == "__main__":
    sys.exit(main())
