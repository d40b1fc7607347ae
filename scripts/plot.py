#!/usr/bin/env python3
"""Draw the plots and the report of a results folder, or the timeline of a trace file."""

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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Example: plot.py results/first")
    parser.add_argument("path", type=Path, metavar="DIR|TRACE")
    path = parser.parse_args().path
    require_matplotlib()
    sys.dont_write_bytecode = True
    from powerset_plot.folder import draw_path
    from powerset_plot.tables import InputError

    try:
        for written in draw_path(path):
            print(written)
    except (InputError, OSError) as error:
        print(f"plot.py: error: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILURE
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


if __name__ == "__main__":
    sys.exit(main())
