"""Fast determinization and minimization of finite automata."""

import os
import typing

from . import _core
from ._core import *  # noqa: F401, F403
from ._core import Dfa, InputError, Nfa, determinize, loads
from ._results import read_results as read_results  # noqa: F401

__version__: str = _core.__version__
if not typing.TYPE_CHECKING:
    __all__ = [name for name in dir(_core) if name[0] != "_"] + ["load_dfa", "read_results"]


def load_dfa(path: str | os.PathLike[str], *, utf8: bool = False) -> Dfa:
    """The DFA in an .npz file. `load` would give it as an Nfa."""
    try:
        with open(os.fspath(path), "rb") as file:
            return _core._parse_dfa(file.read(), path, utf8)
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error


# Stored pickles name these two. Those before version 4 say apart whether they read bytes.
def _restore_nfa(archive: bytes, utf8: bool = False) -> Nfa:
    return loads(archive, utf8=utf8)


def _restore_dfa(archive: bytes, utf8: bool = False) -> Dfa:
    if archive.startswith(b"@NFA-bits"):
        return determinize(loads(archive))
    return _core._parse_dfa(archive, "<pickle>", utf8)
