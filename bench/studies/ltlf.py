"""Translates LTLf formulas into minimal DFAs step by step, beside MONA, and prints the times.

Usage: ltlf.py FILE...
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import powerset
from ltlf_syntax import Formula, atoms_of, for_mona, parsed
from powerset import Automaton

MOST_SECONDS = 20


def made(final: int, *edges: tuple[int, str, int]) -> Automaton:
    return powerset.Nfa.from_edges(edges, 0, final, variables=())


def combined(name: str, whole: Automaton, first: Automaton, last: Automaton) -> Automaton:
    """A connective's result. A negation ranges over the whole."""

    def step(operation: str, one: Automaton, other: Automaton) -> Automaton:
        return powerset.minimize(getattr(powerset, operation)(one, other, threads=1), threads=1)

    if name == "!":
        return step("difference", whole, first)
    if name == "->":
        return step("difference", whole, step("difference", first, last))
    if name == "<->":
        apart = step("difference", step("union", first, last), step("intersect", first, last))
        return step("difference", whole, apart)
    return step({"&": "intersect", "|": "union", ";": "concat"}[name], first, last)


class Translator:
    """A position is a variable that is true once. Those of a formula are named after its depth."""

    def __init__(self, concatenates: bool) -> None:
        self.concatenates = concatenates
        self.letters = cache(made)
        self.at = cache(self.translate_at)
        self.at_start = cache(self.translate_at_start)

    def once(self, position: str, formula: str = "true") -> Automaton:
        idle = f"!{position}"
        return self.letters(1, (0, idle, 0), (0, f"{position} & {formula}", 1), (1, idle, 1))

    def ordered(self, early: str, late: str, relation: str) -> Automaton:
        idle = f"!{early} & !{late}"
        edges = [(0, idle, 0), (0, f"{early} & !{late}", 1), (1, f"!{early} & {late}", 2)]
        edges += [(2, idle, 2)] + ([(1, idle, 1)] if relation != "+1" else [])
        return self.letters(2, *edges, *([(0, f"{early} & {late}", 2)] if relation == "<=" else []))

    def joined(self, name: str, first: Automaton, last: Automaton) -> Automaton:
        return combined(name, first, first, last)

    def without(self, first: Automaton, last: Automaton) -> Automaton:
        return combined("!", first, last, last)

    def translate_at(self, formula: Formula, depth: int, now: str) -> Automaton:
        if not formula.parts:
            return self.once(now, formula.name)
        if not formula.is_temporal:
            first, last = (self.at(formula.parts[end], depth, now) for end in (0, -1))
            return combined(formula.name, self.once(now), first, last)
        goal, between = f"_goal{depth}", f"_between{depth}"
        order = self.ordered(now, goal, "+1" if formula.name == "X[!]" else "<=")
        reached = self.joined("&", order, self.at(formula.parts[-1], depth + 1, goal))
        if formula.name == "U":
            begun = self.ordered(now, between, "<=")
            way = self.joined("&", begun, self.ordered(between, goal, "<"))
            gap = self.without(way, self.at(formula.parts[0], depth + 1, between))
            reached = self.without(reached, gap.exists(between, threads=1))
        return reached.exists(goal, threads=1)

    def translate_at_start(self, formula: Formula) -> Automaton:
        if not formula.parts:
            return self.letters(1, (0, formula.name, 1), (1, "true", 1))
        if not formula.is_temporal:
            first, last = (self.at_start(formula.parts[end]) for end in (0, -1))
            return combined(formula.name, self.at_start(Formula("true")), first, last)
        if self.concatenates and formula.name != "U":
            skipped = 1 if formula.name == "X[!]" else 0
            before = self.letters(skipped, (0, "true", skipped))
            return self.joined(";", before, self.at_start(formula.parts[0]))
        is_first = self.letters(1, (0, "_start", 1), (1, "!_start", 1))
        return self.joined("&", self.at(formula, 0, "_start"), is_first).exists("_start", threads=1)


def by_mona(formula: Formula) -> tuple[float, int] | None:
    """The seconds of its process, and its states. None if it takes too long."""
    sets = ", ".join(f"set_{atom}" for atom in atoms_of(formula))
    with tempfile.NamedTemporaryFile("w", suffix=".mona") as file:
        file.write(f"m2l-str;\nvar2 {sets};\n(ex1 some: true) & {for_mona(formula)};\n")
        file.flush()
        start = time.perf_counter()
        try:
            command = ["mona", "-u", "-n", "-s", file.name]
            printed = subprocess.check_output(command, text=True, timeout=MOST_SECONDS)
        except subprocess.TimeoutExpired:
            return None
    seconds = time.perf_counter() - start
    return seconds, int(re.findall(r"Minimizing \S+ -> \((\d+),", printed)[-1])


def main() -> None:
    sys.setrecursionlimit(100_000)
    for path in map(Path, sys.argv[1:]):
        formula = parsed(path.read_text(encoding="utf-8"))
        row: dict[str, object] = {"formula": path.stem}
        results = []
        for route in ("positions", "concat"):
            start = time.perf_counter()
            results.append(Translator(route == "concat").at_start(formula))
            row[route] = time.perf_counter() - start
        dfa = powerset.minimize(results[0])
        row["states"] = dfa.num_states
        if dfa.fingerprint != powerset.minimize(results[1]).fingerprint:
            sys.exit(f"{path}: the routes disagree")
        if mona := by_mona(formula):
            row["mona"] = mona[0]
            # MONA reads one letter before the word, and may keep the empty word's state apart.
            if mona[1] - powerset.minimize(dfa, complete=True).num_states not in (1, 2):
                sys.exit(f"{path}: MONA has {mona[1]} states")
        print(json.dumps(row), flush=True)


if __name__ == "__main__":
    main()
