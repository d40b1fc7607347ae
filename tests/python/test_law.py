"""An answer does not depend on where its operands came from, nor on who asks."""

import collections
import itertools
import json
import pickle
import random
import warnings

from conftest import powerset as program

import powerset

OPERANDS = powerset._core._operands
CHARACTERS = ["a", "b", "é", "€", "&", "\\", "\U0010ffff"]


def pattern(rng, depth=3):
    if depth == 0:
        return rng.choice(["a", "b", "é", "€", ".", "[^a]", "[a-é]", "&", r"\\", "", r"\p{Sc}"])
    form = rng.choice(["{}{}", "(?:{}|{})", "(?:{})*{}", "{}"])
    return form.format(pattern(rng, depth - 1), pattern(rng, depth - 1))


def mata(rng, head, label, rest=""):
    edges = "".join(f"q{rng.randrange(3)} {label()} q{rng.randrange(3)}\n" for _ in range(6))
    return powerset.loads(f"{head}\n%Initial q0\n%Final q{rng.randrange(3)}\n{edges}{rest}")


def named(rng):
    symbols = rng.choice([["a", "b"], ["a", "long", '"a b"'], ["a", "long", "@_IDENTITY_SYMBOL_@"]])
    head = "@NFA-explicit\n%Alphabet-enum " + " ".join([*symbols, "unused"])
    return mata(rng, head, lambda: rng.choice(symbols))


def tracks(rng, system):
    text = f"{system} {system}\n"
    for state in range(3):
        text += f"\n{state} {rng.randrange(2)}\n"
        for digits in rng.sample(["0 0", "0 1", "1 0", "1 1"], 3):
            text += f"{digits} -> {rng.randrange(3)}\n"
    return powerset.loads(text)


def variables(rng, others=()):
    order = [*rng.sample(["x", "y", "z"], rng.choice([2, 3])), *others]

    def literal():
        return rng.choice(["", "!"]) + rng.choice(order)

    head = "@NFA-bits" + rng.choice(["", "\n%Variables " + " ".join(order)])
    # Each of these doubles the minterms.
    loops = "".join(f"p{name} {name} p{name}\n" for name in others)
    return mata(rng, head, lambda: f"({literal()} {rng.choice('&|')} {literal()})", loops)


def of_mona(rng):
    """Three states, of which each tests one variable."""
    nodes = [f"-1 {state} 0" for state in range(3)]
    nodes += ["{} {} {}".format(rng.randrange(3), *rng.sample(range(3), 2)) for _ in range(3)]
    return powerset.loads(
        f"MONA DFA\nnumber of variables: 3\nvariables: {' '.join(rng.sample('xyz', 3))}\n"
        f"orders: 2 2 2\nstates: 3\ninitial: 0\nbdd nodes: 6\nfinal: 0 1 {rng.choice([-1, 0])}\n"
        "behaviour: 3 4 5\nbdd:\n" + "\n".join(nodes) + "\nend\n"
    )


def over_variables(names):
    return ["&".join(signs[i % 3] + name for i, name in enumerate(names)) for signs in SIGNS]


SIGNS = list(itertools.product(["", "!"], repeat=3))
MANY = [f"v{index}" for index in range(9)]
PAIRS = ["[0,0]", "[0,1]", "[1,0]", "[1,1]", "0", "1"]
MAKERS = {
    "characters": lambda rng: powerset.compile(pattern(rng)),
    "ranges": lambda rng: powerset.compile(pattern(rng), unicode=True),
    "closed": lambda rng: powerset.compile(pattern(rng), alphabet=r"a-c&\\é€"),
    "bytes": lambda rng: powerset.compile(pattern(rng), utf8=True),
    "long names": lambda rng: powerset.compile(pattern(rng, 2) + r"\N{long}?"),
    "named": named,
    "rules": lambda rng: powerset.compile_set([pattern(rng, 2), pattern(rng, 2)]),
    "byte rules": lambda rng: powerset.compile_set([pattern(rng, 2)], utf8=True, search=True),
    "binary": lambda rng: tracks(rng, "msd_2"),
    "fibonacci": lambda rng: tracks(rng, "msd_fib"),
    "named tracks": lambda rng: tracks(rng, "lsd_2").tracks(",".join(rng.sample("ijk", 2))),
    "variables": variables,
    "mona": of_mona,
    "diagrams": lambda rng: variables(rng, MANY),
}
# The kinds whose automata meet in one operation, and the symbols of their sample words.
WORLDS = {
    "text": (["characters", "ranges", "closed", "bytes"], CHARACTERS),
    "names": (["characters", "closed", "long names", "named"], ["a", "é", "long", "a b", "other"]),
    "rules": (["rules"], CHARACTERS),
    "byte rules": (["byte rules"], CHARACTERS),
    "binary": (["binary"], PAIRS),
    "fibonacci": (["fibonacci"], PAIRS),
    "named tracks": (["named tracks"], [*PAIRS, "[0,1,1]", "[1,0,0]"]),
    "variables": (["variables"], over_variables("xyz")),
    "mona": (["mona", "mona", "variables"], over_variables("xyz")),
    "diagrams": (["variables", "diagrams"], over_variables([*"xyz", *MANY])),
}


def through_file(name):
    def passage(automaton):
        powerset.save(automaton, name)
        return powerset.load(name)

    return passage


def through_pipe(automaton):
    return powerset.loads(program("generate", "-", input=powerset.dumps(automaton)).stdout)


PASSAGES = [
    through_file("passed.mata"),
    through_file("passed.npz"),
    through_pipe,
    lambda automaton: pickle.loads(pickle.dumps(automaton)),
]


def parameters_for(name, operand):
    if name == "project":
        if operand.is_symbolic:
            return {"track": operand.variables or [1], "pad": ["lsd"]}
        return {"track": [1]}
    return {"value": [1]} if name == "select" else {}


def in_python(name, operands, parameters):
    call = getattr(powerset, name.replace("-", "_"))
    given = {flag: values[0] for flag, values in parameters.items()}
    keywords = {"pad": given.pop("pad")} if "pad" in given else {}
    result = call(*operands, *given.values(), **keywords)
    return (bool(result), result.text) if isinstance(result, powerset.Verdict) else result


def in_program(rng, name, operands, parameters, like):
    sources = ["-", rng.choice(["second.mata", "second.npz"])][: len(operands)]
    if len(operands) == 2:
        powerset.save(operands[1], sources[1])
    flags = [word for flag, values in parameters.items() for word in (f"--{flag}", values[0])]
    command = [name, *sources, *flags]
    first = {"input": powerset.dumps(operands[0])}
    if like is None:
        program(*command, **first, status=2)
        return None
    if isinstance(like, tuple):
        answer = json.loads(program(*command, "--json", **first, status=not like[0]).stdout)
        return like[0], answer.get("word")
    if isinstance(like, str):
        return program(*command, **first).stdout.removesuffix("\n")
    result = program(*command, "-o", "-", **first)
    warned = [line for line in result.stderr.splitlines() if "warning" in line]
    assert all("%Report" in line for line in warned) or name in ("select", "project")
    return powerset.loads(result.stdout)


def observed(result, words):
    """All that must be the same."""
    if isinstance(result, str):
        return observed(powerset.compile(result), words)[0]
    if not isinstance(result, powerset.Automaton):
        return result
    if result.is_symbolic:
        words = [word for word in words if len(word) < 3]
    return (
        [result.which(word) if result.has_outputs else word in result for word in words],
        (result.variables, result.header, result.track_names, result.has_outputs),
        powerset.minimize(result).fingerprint,
        powerset.minimize(result, complete=True).fingerprint,
        result.is_symbolic and powerset.minimize(~result.select()).fingerprint,
    )


def or_refused(call, *arguments):
    try:
        return call(*arguments)
    except powerset.InputError:
        return None


def run_chain(rng, world, done):
    kinds, symbols = WORLDS[world]
    words = [rng.choices(symbols, k=length) for length in [0, *[1, 2, 3] * 12]]
    if symbols is CHARACTERS:
        words = ["".join(word) for word in words]
    kept = moved = MAKERS[rng.choice(kinds)](rng)
    for name in rng.choices(list(OPERANDS), k=4):
        others = [MAKERS[rng.choice(kinds)](rng) for _ in range(OPERANDS[name] - 1)]
        parameters = parameters_for(name, kept)
        expected = or_refused(in_python, name, [kept, *others], parameters)
        operands = [rng.choice(PASSAGES)(operand) for operand in [moved, *others]]
        if rng.random() < 0.5:
            result = or_refused(in_python, name, operands, parameters)
        else:
            result = in_program(rng, name, operands, parameters, expected)
        assert observed(result, words) == observed(expected, words), name
        done[name] += expected is not None
        if isinstance(expected, powerset.Automaton):
            kept, moved = expected, result


def test_every_operation_gives_one_answer_through_every_passage():
    done = collections.Counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for world, seed in itertools.product(WORLDS, range(15)):
            print(world, seed)
            run_chain(random.Random(f"{world}{seed}"), world, done)
    assert len(OPERANDS) >= 20 and min(done[name] for name in OPERANDS) >= 5
