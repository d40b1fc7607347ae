"""The families of the study `growth`. Each makes its sources for any size."""

import math
import random
import string
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable

CHINESE = [chr(0x4E00 + offset) for offset in range(6000)]


@dataclass(frozen=True)
class Family:
    name: str
    command: str
    smallest: int
    sources: Callable[[int], list[str]]
    flags: tuple[str, ...] = ()  # that reading a source needs


def words(count: int, seed: int = 1) -> list[str]:
    draw = random.Random(seed)
    return ["".join(draw.choices(string.ascii_lowercase, k=8)) for _ in range(count)]


def saved(lines: Iterable[str], name: str = "first") -> str:
    Path(name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return name


def rules(form: str) -> Callable[[int], list[str]]:
    return lambda count: ["regex-file:" + saved(form.replace("WORD", w) for w in words(count))]


def dictionary(count: int) -> list[str]:
    return ["dictionary:file=" + saved(words(count))]


def chinese_words(count: int) -> list[str]:
    draw = random.Random(1)
    lines = ("".join(draw.choices(CHINESE, k=draw.randint(2, 4))) for _ in range(count))
    return ["regex-file:" + saved(lines)]


def two_word_lists(count: int) -> list[str]:
    """They share half of their words."""
    both = words(count * 3 // 2)
    return ["regex-file:" + saved(both[:count]), "regex-file:" + saved(both[-count:], "second")]


def two_versions(changed: int) -> Callable[[int], list[str]]:
    """In the first version, so many rules ask for a longer run, and so match less."""

    def sources(count: int) -> list[str]:
        def lines(longer: int) -> Iterable[str]:
            for place, word in enumerate(words(count)):
                yield f"/[?&]{word}=[^;]{{{500 + place % 97 + (place < longer)}}}/"

        return ["regex-file:" + saved(lines(changed)), "regex-file:" + saved(lines(0), "second")]

    return sources


def generated(form: str) -> Callable[[int], list[str]]:
    return lambda size: [form.replace("SIZE", f"{size}").replace("BITS", f"{math.log2(size):.0f}")]


PCRE = ("--syntax", "pcre")
FAMILIES = [
    Family("blowup", "determinize", 1 << 17, generated("blowup:n=BITS")),
    Family("corridor", "determinize", 10_000, generated("corridor:length=SIZE")),
    Family("random DFA", "minimize", 20_000, generated("random-dfa:states=SIZE")),
    Family("dictionary", "determinize", 10_000, dictionary),
    Family("dictionary", "minimize", 10_000, dictionary),
    Family("word endings", "determinize", 250, rules(".*WORD")),
    Family("domains", "determinize", 250, rules(r"([a-z0-9-]+\.)*WORD\.(com|net|org)")),
    Family("optional prefixes", "determinize", 250, rules("[a-z]?[a-z]?[a-z]?WORD")),
    Family("path globs", "minimize", 250, rules("/(usr|opt)/[^/]*/WORD(/.*)?")),
    Family("Chinese search", "determinize", 100, chinese_words, ("--search",)),
    Family("optional letters", "minimize", 100, generated("regex:(a?){SIZE}a{SIZE}")),
    Family("long count", "minimize", 125, generated("regex:/id=[^;]{SIZE}/"), PCRE),
    Family("equal rule sets", "equivalent", 2, two_versions(0), PCRE),
    Family("one changed rule", "included", 2, two_versions(1), PCRE),
    Family("two word lists", "intersect", 500, two_word_lists),
    Family("chain", "reduce", 250, generated("regex:a{SIZE}"), ("--construction", "gnfa")),
]
