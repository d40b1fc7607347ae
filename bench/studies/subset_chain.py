"""Intersects X1 ⊆ X2, X2 ⊆ X3 and so on, and prints the time that took.

Usage: subset_chain.py VARIABLES
"""

import json
import sys
import time

import powerset


def subset(index: int) -> powerset.Nfa:
    return powerset.loads(f"@NFA-bits\n%Initial q\n%Final q\nq !X{index}|X{index + 1} q\n")


def main() -> None:
    start = time.perf_counter()
    chain = subset(1)
    for index in range(2, int(sys.argv[1])):
        chain &= subset(index)
    states = powerset.minimize(chain).num_states
    print(json.dumps({"seconds": time.perf_counter() - start, "dfa_states": states}))


if __name__ == "__main__":
    main()
