"""Fast determinization and minimization of finite automata."""

import os

from . import _core
from ._core import (
    NO_CLASS,
    NO_STATE,
    Automaton,
    Dfa,
    Error,
    InputError,
    IoError,
    LimitError,
    Nfa,
    Progress,
    TimeLimitError,
    Verdict,
    compile,
    compile_set,
    complement,
    complete,
    concat,
    determinize,
    difference,
    dumps,
    empty,
    equivalent,
    included,
    intersect,
    load,
    loads,
    minimize,
    project,
    reduce,
    relation,
    remove_epsilon,
    reverse,
    save,
    select,
    star,
    switches,
    to_regex,
    trim,
    union,
    universal,
    variant_names,
)
from ._results import read_results

__version__: str = _core.__version__
__all__ = [
    "NO_CLASS",
    "NO_STATE",
    "Automaton",
    "Dfa",
    "Error",
    "InputError",
    "IoError",
    "LimitError",
    "Nfa",
    "Progress",
    "TimeLimitError",
    "Verdict",
    "compile",
    "compile_set",
    "complement",
    "complete",
    "concat",
    "determinize",
    "difference",
    "dumps",
    "empty",
    "equivalent",
    "included",
    "intersect",
    "load",
    "load_dfa",
    "loads",
    "minimize",
    "project",
    "read_results",
    "reduce",
    "relation",
    "remove_epsilon",
    "reverse",
    "save",
    "select",
    "star",
    "switches",
    "to_regex",
    "trim",
    "union",
    "universal",
    "variant_names",
]


def load_dfa(path: str | os.PathLike[str], *, utf8: bool = False) -> Dfa:
    """The DFA in an .npz file. `load` would give it as an Nfa."""
    try:
        with open(os.fspath(path), "rb") as file:
            return _core._parse_dfa(file.read(), path, utf8)
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error


# Stored pickles name these two.
def _restore_nfa(archive: bytes, utf8: bool = False) -> Nfa:
    return loads(archive, utf8=utf8)


def _restore_dfa(archive: bytes, utf8: bool = False) -> Dfa:
    if archive.startswith(b"@NFA-bits"):
        return determinize(loads(archive))
    return _core._parse_dfa(archive, "<pickle>", utf8)
