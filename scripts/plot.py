#!/usr/bin/env python3
"""Draw a results folder, several of them over each other, or the timeline of a trace file."""

import argparse
import importlib.util
import os
import shutil
import sys
from pathlib import Path

BAD_INPUT = 2
FAILURE = 4
INTERRUPTED = 130


def require_matplotlib() -> None:
    """Start again under another Python if this one lacks matplotlib, as one from pyenv may."""
    if importlib.util.find_spec("matplotlib") is not None:
        return
    tried = os.environ.get("POWERSET_PYTHONS_TRIED", "").split(os.pathsep)
    for python in ("/usr/bin/python3", shutil.which("python3")):
        if python and python not in tried and os.access(python, os.X_OK):
            os.environ["POWERSET_PYTHONS_TRIED"] = os.pathsep.join([*tried, python])
            os.execv(python, [python, *sys.argv])
    print("plot.py: error: matplotlib is missing; install python3-matplotlib", file=sys.stderr)
    sys.exit(FAILURE)


def formats_in(text: str) -> list[str]:
    formats = [name.strip().lower() for name in text.split(",")]
    if not set(formats) <= {"png", "svg", "pdf"}:
        raise argparse.ArgumentTypeError(f"the formats are png, svg and pdf, not {text!r}")
    return formats


def warn(message: str) -> None:
    print(f"plot.py: warning: {message}", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Example: plot.py results/first")
    parser.add_argument("paths", type=Path, nargs="+", metavar="DIR|TRACE")
    parser.add_argument("--format", type=formats_in, default=[], help="of png, svg and pdf")
    for flag in ("--variants", "--workloads"):
        parser.add_argument(flag, action="append", default=[], metavar="A,B", help="only these")
    parser.add_argument("--traces", action="store_true", help="draw the folder's timelines too")
    built = Path(__file__).resolve().parents[1] / "build/powerset"
    parser.add_argument("--program", type=Path, default=shutil.which(built), help="powerset itself")
    given = parser.parse_args()
    require_matplotlib()
    sys.dont_write_bytecode = True
    from powerset_plot.folder import Request, draw
    from powerset_plot.tables import InputError

    try:
        chosen = (given.format, given.variants, given.workloads)
        request = Request(given.paths, *chosen, warn, given.traces, given.program)
        for written in draw(request):
            print(written)
    except (InputError, OSError) as error:
        print(f"plot.py: error: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILURE
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


if __name__ == "__main__":
    sys.exit(main())
