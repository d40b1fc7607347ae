"""Times how long two calls take to find that a rule set passes a limit on states.

Usage: giving_up.py RULES
"""

import json
import sys
import time
from pathlib import Path

import powerset


def main() -> None:
    rules = Path(sys.argv[1]).read_text(encoding="utf-8").splitlines()
    nfa = powerset.compile_set(rules, search=True, utf8=True)
    for limit in (800 << doubling for doubling in range(8)):
        row: dict[str, float] = {"limit": limit}
        for call in ("determinize", "minimize"):
            start = time.perf_counter()
            try:
                getattr(powerset, call)(nfa, max_states=limit, threads=1)
            except powerset.LimitError:
                row[call] = time.perf_counter() - start
        print(json.dumps(row))


if __name__ == "__main__":
    main()
