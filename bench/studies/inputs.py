"""Writes the generated files that the suites beside this script name, into the current folder.

Usage: inputs.py growth|rule-sets|variables CORPUS
"""

import gzip
import random
import re
import string
import sys
from pathlib import Path
from typing import Iterable, Iterator, Sequence

CHINESE = [chr(0x4E00 + offset) for offset in range(6000)]
CYRILLIC = [chr(0x430 + offset) for offset in range(32)]
RULE_FORMS = {
    "endings": ".*WORD",
    "domains": r"([a-z0-9-]+\.)*WORD\.(com|net|org)",
    "prefixes": "[a-z]?[a-z]?[a-z]?WORD",
    "globs": "/(usr|opt)/[^/]*/WORD(/.*)?",
}
BOUNDED = r"(?<![\pL\pN_])WORD(?![\pL\pN_])"
# Each # is a drawn number, and each @ a word from the patterns.
AGENT_FORMS = (
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko)"
    " Chrome/#.0.#.# Safari/537.36",
    "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_#_#) AppleWebKit/605.1.# (KHTML, like Gecko)"
    " Version/#.# Safari/605.1.#",
    "Mozilla/5.0 (X11; Linux x86_64; rv:#.0) Gecko/20100101 Firefox/#.0",
    "Mozilla/5.0 (iPhone; CPU iPhone OS #_# like Mac OS X) AppleWebKit/605.1.15"
    " (KHTML, like Gecko) Mobile/15E148 @/#.#",
    "Mozilla/5.0 (Linux; Android #; SM-G#F Build/QP1A.#) AppleWebKit/537.36 (KHTML, like Gecko)"
    " Chrome/#.0.#.# Mobile Safari/537.36",
    "Mozilla/5.0 (compatible; @/#.#; +http://www.example.com/bot.html)",
    "@/#.#.#",
)


def words(count: int, letters: Sequence[str] = string.ascii_lowercase) -> list[str]:
    draw = random.Random(1)
    return ["".join(draw.choices(letters, k=8)) for _ in range(count)]


def save(name: str, lines: Iterable[str]) -> None:
    Path(name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def doublings(smallest: int) -> list[int]:
    return [smallest << doubling for doubling in range(8)]


def growth(_corpus: Path) -> None:
    pool = words(doublings(10_000)[-1])
    for size in doublings(10_000):
        save(f"words-{size}", pool[:size])
    for size in doublings(250):
        for name, form in RULE_FORMS.items():
            save(f"{name}-{size}", (form.replace("WORD", word) for word in pool[:size]))
        save(f"caseless-{size}", (f"(?i){word}" for word in words(size, CYRILLIC)))
    for size in doublings(5):
        save(f"gap-{size}", [f"(?<=key.{{0,{size}}})="])
    for size in doublings(25):
        save(f"bounded-{size}", (BOUNDED.replace("WORD", word) for word in words(size, CYRILLIC)))
    for size in doublings(4):
        looks = "".join(rf"(?=.*\b{word}\b)" for word in pool[:size])
        save(f"look-aheads-{size}", [f"^{looks}.*$"])
    for tracks in range(9, 17):
        save(f"tracks-{2**tracks}.txt", ["msd_fib " * tracks, "", "0 1", "* " * tracks + "-> 0"])
    for size in doublings(100):
        draw = random.Random(1)
        lines = ("".join(draw.choices(CHINESE, k=draw.randint(2, 4))) for _ in range(size))
        save(f"chinese-{size}", lines)
    for size in doublings(500):
        save(f"copies-{size}", size * [r"id=\d+"])
        save(f"list-{size}", pool[:size])
        save(f"shifted-list-{size}", pool[size // 2 : size * 3 // 2])
    for size in doublings(2):
        # A rule that asks for a longer run matches less.
        for name, longer in (("rules", 0), ("stricter-rules", 1)):
            runs = (500 + place % 97 + (place < longer) for place in range(size))
            save(f"{name}-{size}", (f"/[?&]{word}=[^;]{{{n}}}/" for word, n in zip(pool, runs)))


def requests(names: list[str], size: int) -> Iterator[str]:
    """Lines of a web server's log, from 20,000 clients of which a few make most requests."""
    draw = random.Random(1)

    def filled(form: str) -> str:
        form = re.sub("#", lambda _: str(draw.randrange(140)), form)
        return re.sub("@", lambda _: draw.choice(names), form)

    agents = [filled(draw.choice(AGENT_FORMS)) for _ in range(20_000)]
    while size > 0:
        start = filled('#.#.#.# - - [25/Dec/2026:#:#:#] "GET /shop/item-#.html HTTP/1.1" 200 #')
        line = f'{start} "{agents[int(len(agents) ** draw.random()) - 1]}"'
        size -= len(line) + 1
        yield line


def rule_sets(corpus: Path) -> None:
    save("words", words(50_000))
    save("searched", words(10_000))
    save("endings", (f".*{word}" for word in words(10_000)))
    save("tails", (f"[ab]*a[ab]{{{count}}}" for count in (18, 19, 20)))
    save("one", [r"item-1\d\.html.*Firefox/\d+"])
    agents = corpus / "patterns/user-agents.regex"
    text = agents.read_text(encoding="utf-8") if agents.exists() else " ".join(words(1000))
    save("requests.log", requests(re.findall("[A-Za-z]{4,}", text), 50_000_000))
    if agents.exists():
        # Hyperscan refuses this line.
        rules = text.splitlines()
        save("agents", rules[:1262] + rules[1263:])
        real = gzip.decompress(agents.with_suffix(".log.gz").read_bytes())
        Path("real.log").write_bytes(real)
        save("one.log", ["Mozilla"])


def variables(corpus: Path) -> None:
    for packed in corpus.glob("mona/*.dfa.gz"):
        Path(packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    for size in (60, 600):
        head = ["@NFA-bits", "%Initial q0", f"%Final q{size}"]
        steps = [f"q{i} \\true q{i}\nq{i} a{i} q{i + 1}" for i in range(size)]
        save(f"chain-{size}.mata", [*head, *steps, f"q{size} \\true q{size}"])


if __name__ == "__main__":
    {"growth": growth, "rule-sets": rule_sets, "variables": variables}[sys.argv[1]](
        Path(sys.argv[2])
    )
