from os import PathLike
from typing import (
    Any,
    Callable,
    Iterable,
    Iterator,
    Literal,
    Mapping,
    Sequence,
    SupportsIndex,
    TypeAlias,
    final,
)

import numpy
from numpy.typing import NDArray

_Path: TypeAlias = str | PathLike[str]
_Symbol: TypeAlias = str | SupportsIndex | tuple[int, ...]
_Word: TypeAlias = str | bytes | Iterable[_Symbol]
_States: TypeAlias = SupportsIndex | Iterable[SupportsIndex]
_Report: TypeAlias = Literal["all", "first"]
_OnProgress: TypeAlias = Callable[[Progress], object]

__version__: str
NO_STATE: int
NO_CLASS: int

class Error(Exception): ...
class InputError(Error, ValueError): ...
class IoError(Error, OSError): ...
class LimitError(Error): ...
class TimeLimitError(LimitError): ...

@final
class Progress:
    @property
    def states(self) -> int: ...
    @property
    def seconds(self) -> float: ...
    @property
    def resident_bytes(self) -> int: ...

@final
class Verdict:
    def __bool__(self) -> bool: ...
    @property
    def word(self) -> list[str] | None: ...
    @property
    def text(self) -> str | None: ...
    @property
    def method(self) -> str: ...

class Automaton:
    @property
    def num_states(self) -> int: ...
    @property
    def num_transitions(self) -> int: ...
    @property
    def symbols(self) -> list[str]: ...
    def is_final(self, state: SupportsIndex) -> bool: ...
    def guards(
        self,
        state: SupportsIndex,
        *,
        threads: int | None = None,
        variant: str = "auto",
        switches: Mapping[str, str | bool] | None = None,
        max_states: int | None = None,
        max_memory: int | None = None,
        timeout: float | None = None,
        progress: _OnProgress | None = None,
    ) -> list[tuple[str, int]]: ...
    def accepts(self, word: _Word) -> bool: ...
    def which(self, word: _Word) -> list[int] | None: ...
    @property
    def has_outputs(self) -> bool: ...
    def outputs(self, state: SupportsIndex) -> list[int]: ...
    def select(
        self,
        value: int | None = None,
        *,
        threads: int | None = None,
        variant: str = "auto",
        switches: Mapping[str, str | bool] | None = None,
        max_states: int | None = None,
        max_memory: int | None = None,
        timeout: float | None = None,
        progress: _OnProgress | None = None,
    ) -> Nfa: ...
    @property
    def header(self) -> str: ...
    @property
    def track_names(self) -> list[str]: ...
    @property
    def variables(self) -> list[str]: ...
    @property
    def is_symbolic(self) -> bool: ...
    def tracks(self, *names: str, system: str | None = None) -> Nfa: ...
    def exists(
        self,
        *tracks: str | int,
        pad: str | None = None,
        threads: int | None = None,
        variant: str = "auto",
        switches: Mapping[str, str | bool] | None = None,
        max_states: int | None = None,
        max_memory: int | None = None,
        timeout: float | None = None,
        progress: _OnProgress | None = None,
    ) -> Dfa: ...
    def forall(
        self,
        *tracks: str | int,
        pad: str | None = None,
        threads: int | None = None,
        variant: str = "auto",
        switches: Mapping[str, str | bool] | None = None,
        max_states: int | None = None,
        max_memory: int | None = None,
        timeout: float | None = None,
        progress: _OnProgress | None = None,
    ) -> Dfa: ...
    def words(
        self,
        length: int | None = None,
        *,
        threads: int | None = None,
        variant: str = "auto",
        switches: Mapping[str, str | bool] | None = None,
        max_states: int | None = None,
        max_memory: int | None = None,
        timeout: float | None = None,
        progress: _OnProgress | None = None,
    ) -> Iterator[str]: ...
    def count_words(
        self,
        length: int | None = None,
        *,
        threads: int | None = None,
        variant: str = "auto",
        switches: Mapping[str, str | bool] | None = None,
        max_states: int | None = None,
        max_memory: int | None = None,
        timeout: float | None = None,
        progress: _OnProgress | None = None,
    ) -> int | float: ...
    def sample_words(
        self,
        count: int,
        length: int | None = None,
        seed: int = 1,
        *,
        threads: int | None = None,
        variant: str = "auto",
        switches: Mapping[str, str | bool] | None = None,
        max_states: int | None = None,
        max_memory: int | None = None,
        timeout: float | None = None,
        progress: _OnProgress | None = None,
    ) -> list[str]: ...
    def __bool__(self) -> bool: ...
    def __contains__(self, word: _Word) -> bool: ...
    def __or__(self, other: Automaton) -> Nfa: ...
    def __and__(self, other: Automaton) -> Nfa: ...
    def __sub__(self, other: Automaton) -> Nfa: ...
    def __xor__(self, other: Automaton) -> Nfa: ...
    def __add__(self, other: Automaton) -> Nfa: ...
    def __invert__(self) -> Dfa: ...
    def __le__(self, other: Automaton) -> bool: ...
    def _repr_svg_(self) -> str | None: ...

@final
class Nfa(Automaton):
    @staticmethod
    def from_edges(
        edges: Iterable[Sequence[_Symbol | None]] | NDArray[Any],
        initial: _States,
        finals: _States = (),
        *,
        num_states: int | None = None,
        symbols: Iterable[_Symbol] | None = None,
        outputs: Mapping[int, int | Iterable[int]] | None = None,
        header: str | None = None,
        variables: Iterable[str] | None = None,
    ) -> Nfa: ...
    @property
    def initial_states(self) -> list[int]: ...
    def edges(self, state: SupportsIndex) -> list[tuple[int, str | None, int]]: ...

@final
class Dfa(Automaton):
    @property
    def fingerprint(self) -> str: ...
    @property
    def route(self) -> list[dict[str, str | float]]: ...
    @property
    def winner(self) -> str | None: ...
    def table(
        self, *, max_memory: int | None = None, timeout: float | None = None
    ) -> NDArray[numpy.uint32]: ...
    def symbol_classes(self) -> NDArray[numpy.uint32]: ...
    def finals(self) -> NDArray[numpy.bool_]: ...
    def output_arrays(
        self,
    ) -> tuple[NDArray[numpy.uint32], NDArray[numpy.uint32], NDArray[numpy.int32]]: ...
    def class_of(self, symbol: _Symbol) -> int | None: ...
    def to_nfa(self) -> Nfa: ...

def load(
    source: _Path,
    *,
    format: str | None = None,
    encoding: str | None = None,
    symbols: _Path | None = None,
    bases: _Path | None = None,
    att_labels: str | None = None,
    att_start: str | None = None,
    epsilon: str | None = None,
    index: int | None = None,
    syntax: str = "standard",
    construction: str = "thompson",
    alphabet: str | None = None,
    unicode: bool = False,
    utf8: bool = False,
    search: bool = False,
    report: _Report | None = None,
    skip_unsupported: bool = False,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
) -> Nfa: ...
def loads(
    text: str | bytes,
    *,
    format: str | None = None,
    encoding: str | None = None,
    symbols: _Path | None = None,
    bases: _Path | None = None,
    att_labels: str | None = None,
    att_start: str | None = None,
    epsilon: str | None = None,
    index: int | None = None,
    utf8: bool = False,
    max_memory: int | None = None,
    timeout: float | None = None,
) -> Nfa: ...
def compile(
    pattern: str,
    *,
    syntax: str = "standard",
    construction: str = "thompson",
    alphabet: str | None = None,
    unicode: bool = False,
    utf8: bool = False,
    search: bool = False,
    report: _Report | None = None,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
) -> Nfa: ...
def compile_set(
    patterns: Iterable[str],
    *,
    report: _Report | None = "all",
    syntax: str = "standard",
    construction: str = "thompson",
    alphabet: str | None = None,
    unicode: bool = False,
    utf8: bool = False,
    search: bool = False,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
) -> Nfa: ...
def rules(
    rules: _Path | Iterable[str],
    *,
    syntax: str = "standard",
    construction: str = "thompson",
    alphabet: str | None = None,
    unicode: bool = False,
    utf8: bool = False,
    search: bool = False,
    skip_unsupported: bool = False,
    encoding: str | None = None,
    rule_timeout: float | None = None,
    threads: int | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
) -> list[dict[str, Any]]: ...
def select(
    automaton: Automaton,
    value: int | None = None,
    *,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def project(
    automaton: Automaton,
    *tracks: str | int,
    pad: Literal["msd", "lsd", "none"] | None = None,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def relation(name: Literal["<", "=", "+"], system: str | int = "msd_2") -> Nfa: ...
def save(
    automaton: Automaton,
    path: _Path,
    *,
    format: str | None = None,
    symbols: _Path | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
) -> None: ...
def dumps(
    automaton: Automaton,
    *,
    format: str = "mata",
    max_memory: int | None = None,
    timeout: float | None = None,
) -> str: ...
def determinize(
    automaton: Automaton,
    *,
    complete: bool = False,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Dfa: ...
def minimize(
    automaton: Automaton,
    *,
    algorithm: str = "auto",
    complete: bool = False,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Dfa: ...
def reduce(
    automaton: Automaton,
    *,
    by: str = "simulation",
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def to_regex(
    automaton: Automaton,
    *,
    method: str = "elimination",
    max_length: int = 4_000_000,
    bytes: bool = False,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> str: ...
def equivalent(
    first: Automaton,
    second: Automaton,
    *,
    witness: Literal["shortest", "any"] = "shortest",
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Verdict: ...
def included(
    first: Automaton,
    second: Automaton,
    *,
    witness: Literal["shortest", "any"] = "shortest",
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Verdict: ...
def intersect(
    first: Automaton,
    second: Automaton,
    *,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def difference(
    first: Automaton,
    second: Automaton,
    *,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def complement(
    automaton: Automaton,
    *,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Dfa: ...
def union(
    first: Automaton,
    second: Automaton,
    *,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def concat(
    first: Automaton,
    second: Automaton,
    *,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def star(
    automaton: Automaton,
    *,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def reverse(
    automaton: Automaton,
    *,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def trim(
    automaton: Automaton,
    *,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def remove_epsilon(
    automaton: Automaton,
    *,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def complete(
    automaton: Automaton,
    *,
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Nfa: ...
def universal(
    automaton: Automaton,
    *,
    witness: Literal["shortest", "any"] = "shortest",
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Verdict: ...
def empty(
    automaton: Automaton,
    *,
    witness: Literal["shortest", "any"] = "shortest",
    threads: int | None = None,
    variant: str = "auto",
    switches: Mapping[str, str | bool] | None = None,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    progress: _OnProgress | None = None,
) -> Verdict: ...
def variant_names() -> list[str]: ...
def switches() -> dict[str, list[str]]: ...
def _parse_dfa(archive: bytes, name: _Path, utf8: bool, /) -> Dfa: ...
