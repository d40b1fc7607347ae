"""Statements about the Fibonacci and Tribonacci words, from Walnut's files.

Usage: proofs.py FOLDER WORD SYSTEM, such as: proofs.py walnut TR trib
"""

import functools
import json
import operator
import sys
import time
from pathlib import Path

import powerset


def equal_factors(folder: Path, name: str, system: str) -> tuple[powerset.Dfa, powerset.Nfa]:
    """The (i, j, n) for which the n letters from i are those from j, and the system's adder."""
    word = powerset.load(folder / f"{name}.txt")
    add = powerset.load(folder / f"msd_{system}_addition.txt").tracks("x,y,z", system=word.header)
    less = powerset.relation("<", word.header)
    letters = (word.select(letter) for letter in range(3 if word.has_outputs else 2))
    same = functools.reduce(operator.or_, (own.tracks("u") & own.tracks("v") for own in letters))
    differ = (add.tracks("i,t,u") & ~same).exists("u")
    differ = (add.tracks("j,t,v") & differ).exists("v")
    return ~(less.tracks("t,n") & differ).exists("t"), add


def has_power(equal: powerset.Dfa, add: powerset.Nfa, power: int) -> bool:
    """Whether some p letters stand so many times in a row."""
    multiple: powerset.Automaton = powerset.relation("=", equal.header.split()[0]).tracks("m,p")
    for _ in range(power - 2):
        multiple = (multiple & add.tracks("m,p,n")).exists("m").tracks("m,p")
    positive = powerset.relation("<", equal.header.split()[0]).tracks("o,p").exists("o")
    periodic = (equal.tracks("i,j,m") & add.tracks("i,p,j")).exists("i", "j")
    return bool((periodic & multiple & positive).exists("m", "p"))


if __name__ == "__main__":
    start = time.perf_counter()
    found = powerset.minimize(equal_factors(Path(sys.argv[1]), sys.argv[2], sys.argv[3])[0])
    print(json.dumps({"seconds": time.perf_counter() - start, "dfa_states": found.num_states}))
