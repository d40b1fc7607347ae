"""The jobs of the study `rule-sets`: reports, matching, and the audit."""

import random
import re
import string
from pathlib import Path
from typing import Iterator

from job import CORPUS, Job

AGENTS = CORPUS / "patterns/user-agents.regex"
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


def log_of_requests(size: int) -> str:
    """Lines of a web server's log, from 20,000 clients of which a few make most requests."""
    draw = random.Random(1)
    names: list[str] = re.findall(r"[A-Za-z]{4,}", AGENTS.read_text(encoding="utf-8"))

    def filled(form: str) -> str:
        form = re.sub("#", lambda _: str(draw.randrange(140)), form)
        return re.sub("@", lambda _: draw.choice(names), form)

    agents = [filled(draw.choice(AGENT_FORMS)) for _ in range(20_000)]
    with open("requests.log", "w", encoding="ascii") as log:
        while log.tell() < size:
            for _ in range(1000):
                start = filled(
                    '#.#.#.# - - [25/Dec/2026:#:#:#] "GET /shop/item-#.html HTTP/1.1" 200 #'
                )
                log.write(f'{start} "{agents[int(len(agents) ** draw.random()) - 1]}"\n')
    return "requests.log"


def rule_file(name: str, lines: list[str]) -> str:
    Path(name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return f"regex-file:{name}"


def jobs(build: Path) -> Iterator[Job]:
    program = str(build / "powerset")
    draw = random.Random(1)
    words = ["".join(draw.choices(string.ascii_lowercase, k=8)) for _ in range(50_000)]
    # Without reports a search would have another DFA, so these spell its loop out.
    sets = {
        "50,000 words": [rule_file("words", words)],
        "10,000 word endings": [rule_file("endings", [f".*{word}" for word in words[:10_000]])],
        "3 counted tails": [rule_file("tails", [f"[ab]*a[ab]{{{n}}}" for n in (18, 19, 20)])],
        "AppArmor profile": [f"regex-file:{CORPUS}/patterns/apparmor-gnome-shell.regex"],
    }
    for name, source in sets.items():
        plain = [program, "determinize", *source, "--json"]
        sides = {"with reports": [*plain, "--report", "all"], "without": plain}
        yield Job(f"determinize: {name}", sides, repetitions=9, agrees=True)

    log = log_of_requests(50_000_000)
    Path("agents").write_bytes(AGENTS.read_bytes())
    rule_file("one", [r"item-1\d\.html.*Firefox/\d+"])
    rule_file("searched", words[:10_000])
    for name, rules in (
        ("1,270 user agents", "agents"),
        ("one pattern", "one"),
        ("10,000 words", "searched"),
    ):
        accepts = [
            program,
            "accepts",
            f"regex-file:{rules}",
            "--search",
            "--report",
            "all",
            "--which",
        ]
        sides = {
            "1 thread": [*accepts, "--threads", "1", "--max-memory", "256M"],
            "2 threads": [*accepts, "--threads", "2"],
            "RE2": [str(build / "powerset-re2-set"), rules],
        }
        yield Job(f"accepts: {name}", sides, log, repetitions=3, agrees=True)

    snort = [f"{CORPUS}/patterns/snort.pcre", "--syntax", "pcre", "--skip-unsupported"]
    for name, source in (("Snort", snort), ("user agents", [str(AGENTS), "--search"])):
        yield Job(f"rules: {name}", {"2 threads": [program, "rules", *source]}, repetitions=1)
