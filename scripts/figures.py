#!/usr/bin/env python3
"""Rewrites the figures in the README, the manual and the studies' pages from the stored rows.

A block starts with the line <!-- figures: NAME --> and ends with <!-- end -->. With --check,
nothing is written, and the exit status is 1 if a page is out of date.
"""

import os
import re
import sys
from pathlib import Path

sys.dont_write_bytecode = True

from powerset_figures.blocks import BLOCKS  # noqa: E402
from powerset_figures.studies import PAGES, ROOT  # noqa: E402

BLOCK = re.compile(r"(<!-- figures: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def block_on(page: Path, name: str) -> str:
    """A block's links start at the root, and a page's must start at the page."""
    return re.sub(
        r"(?<=\]\()/([^)]+)",
        lambda link: os.path.relpath(ROOT / link[1], page.parent),
        BLOCKS[name](),
    )


def main() -> int:
    checks = sys.argv[1:] == ["--check"]
    if sys.argv[1:] and not checks:
        print(__doc__, file=sys.stderr)
        return 2
    status = 0
    for page in PAGES:
        old = page.read_text(encoding="utf-8")
        new = BLOCK.sub(lambda block: f"{block[1]}{block_on(page, block[2])}\n{block[3]}", old)
        if new != old and checks:
            print(f"{page} is out of date; run scripts/figures.py", file=sys.stderr)
            status = 1
        elif new != old:
            page.write_text(new, encoding="utf-8")
    return status


if __name__ == "__main__":
    sys.exit(main())
