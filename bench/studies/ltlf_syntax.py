"""LTLf formulas as Spot prints them, and their meaning in MONA's logic of strings."""

import re
from collections import deque
from dataclasses import dataclass, field

# How tightly each binds, and whether it groups to the right.
INFIX = {"<->": (1, False), "->": (2, True), "|": (3, False), "&": (4, False), "U": (5, True)}
TIGHTEST = 6
SPELLINGS = {"&&": "&", "||": "|", "~": "!"}


@dataclass(frozen=True)
class Formula:
    """An atom has no parts. The temporal operators are U, F and the strong next, X[!]."""

    name: str
    parts: tuple["Formula", ...] = ()
    digest: int = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "digest", hash((self.name, self.parts)))

    def __hash__(self) -> int:
        return self.digest

    @property
    def is_temporal(self) -> bool:
        return self.name in ("U", "F", "X[!]")


def negated(formula: Formula) -> Formula:
    return Formula("!", (formula,))


def read(tokens: deque[str], weakest: int) -> Formula:
    token = tokens.popleft()
    if token == "(":
        formula = read(tokens, 0)
        tokens.popleft()
    elif token in ("!", "F", "X[!]"):
        formula = Formula(token, (read(tokens, TIGHTEST),))
    elif token in ("G", "X"):
        dual = "F" if token == "G" else "X[!]"
        formula = negated(Formula(dual, (negated(read(tokens, TIGHTEST)),)))
    else:
        formula = Formula(token)
    while tokens and tokens[0] in INFIX and INFIX[tokens[0]][0] >= weakest:
        name = tokens.popleft()
        binding, groups_right = INFIX[name]
        formula = Formula(name, (formula, read(tokens, binding + (not groups_right))))
    return formula


def parsed(text: str) -> Formula:
    found = re.findall(r"X\[!\]|<?->|&&?|\|\|?|\w+|\S", text)
    tokens = deque(SPELLINGS.get(token, token) for token in found)
    formula = read(tokens, 0)
    if tokens:
        raise ValueError(f"the formula goes on with {tokens[0]}")
    return formula


def atoms_of(formula: Formula) -> list[str]:
    """In the order in which they first occur."""
    if not formula.parts:
        return [] if formula.name in ("true", "false") else [formula.name]
    return list(dict.fromkeys(atom for part in formula.parts for atom in atoms_of(part)))


def for_mona(formula: Formula, now: str = "0", depth: int = 0) -> str:
    if not formula.parts:
        return f"({now} in set_{formula.name})" if atoms_of(formula) else formula.name
    if not formula.is_temporal:
        sides = [for_mona(part, now, depth) for part in formula.parts]
        sign = formula.name.replace("-", "=")
        return f"~{sides[0]}" if sign == "!" else f"({sides[0]} {sign} {sides[1]})"
    goal, between = f"goal{depth}", f"between{depth}"
    terms = [f"{goal} = {now} + 1" if formula.name == "X[!]" else f"{now} <= {goal}"]
    terms.append(for_mona(formula.parts[-1], goal, depth + 1))
    if formula.name == "U":
        holds = for_mona(formula.parts[0], between, depth + 1)
        terms.append(f"(all1 {between}: {now} <= {between} & {between} < {goal} => {holds})")
    return f"(ex1 {goal}: {' & '.join(terms)})"
