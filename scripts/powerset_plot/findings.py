"""What a report opens with: the best speedup on each workload, and what stands in its way."""

from dataclasses import dataclass, replace
from typing import Any, Optional

from .diagnosis import NO_DIAGNOSIS, TOO_SMALL_SECONDS, cause
from .results import Cell, Estimate, grouped, over_seeds, widest
from .stack import SLOWER, Stack, Stacks
from .variants import BASE, traits

# A speedup within this share of a bound has reached it.
NEAR = 0.9
# Within one die, a cache line moves in a few tens of nanoseconds.
SLOW_LINK_NANOSECONDS = 100


@dataclass(frozen=True)
class Finding:
    workload: str
    seeds: list[Cell]  # of the fastest variant, on its most threads
    speedup: Estimate
    ceiling: Optional[Estimate]
    sequential_seconds: float
    stack: Optional[Stack]
    verdict: str = ""

    @property
    def threads(self) -> int:
        return self.seeds[0].threads

    def limit(self, core_to_core_ns: Optional[float]) -> str:
        """Whether the machine or the algorithm keeps the speedup from the ideal."""
        is_ceiling_disturbed = self.ceiling is not None and self.ceiling.is_disturbed
        if is_ceiling_disturbed or any(cell.rests_on_disturbed for cell in self.seeds):
            return NO_DIAGNOSIS
        if self.sequential_seconds < TOO_SMALL_SECONDS:
            return f"The workload: sequential takes only {1000 * self.sequential_seconds:.2g} ms."
        if self.seeds[0].oversubscribed:
            return "The machine: there were more threads than cores."
        if self.speedup.value >= NEAR * self.threads:
            return f"Neither: this is {self.speedup.value / self.threads:.0%} of the ideal."
        why = cause(self.seeds, self.stack)
        if self.ceiling is None:
            return f"Unknown, since no ceiling was measured. {why}"
        share = f"{self.speedup.value / self.ceiling.value:.0%} of what independent runs gain"
        if self.speedup.value >= NEAR * self.ceiling.value:
            return f"The machine: this is {share}."
        sentences = [f"The algorithm: this is {share}.", why]
        is_in_table = (
            self.stack is not None
            and self.stack.ranked_causes()[0] == SLOWER
            and self.stack.largest_of(SLOWER).phase == "merge"
        )
        if is_in_table and core_to_core_ns and core_to_core_ns >= SLOW_LINK_NANOSECONDS:
            sentences.append(
                f"Its threads share a table, and here a cache line takes {core_to_core_ns:.0f} ns"
                " between cores, which independent runs do not pay."
            )
        return " ".join(sentences)


def losses(seeds: list[Cell], variant: str) -> int:
    """On how many seeds `compare` calls these cells slower than the variant."""
    return sum(variant in cell.row.text("slower_than").split() for cell in seeds)


def beats(one: list[Cell], other: list[Cell]) -> bool:
    """On most seeds, and it loses on none."""
    return 2 * losses(other, one[0].variant) > len(other) and losses(one, other[0].variant) == 0


def verdict_on(best: list[Cell], cells: list[Cell]) -> str:
    verdict = f"{best[0].label} ×{best[0].threads}"
    if any("slower_than" not in cell.row.fields for cell in best):
        return f"{verdict} has the highest speedup; a verdict needs runs.csv"
    alike = (c for c in cells if c.threads == best[0].threads or not traits(c.variant).is_parallel)
    curves = grouped((c for c in alike if c.variant != best[0].variant), lambda c: c.variant)
    rivals: list[str] = []
    unlike: list[str] = []
    serial: list[str] = []
    for variant, seeds in curves.items():
        if not traits(variant).is_parallel:
            serial += [seeds[0].label] if 2 * losses(best, variant) > len(best) else []
        elif all(cell.status == "ok" for cell in seeds) and not beats(best, seeds):
            is_unlike = any(c.is_disturbed for c in seeds) and not any(c.is_disturbed for c in best)
            (unlike if is_unlike else rivals).append(seeds[0].label)
    if rivals:
        verdict = f"cannot tell: {verdict}, or {' or '.join(rivals)}"
    if unlike:
        verdict += f" (not compared, since disturbed: {', '.join(unlike)})"
    return f"{' and '.join(serial)}; on several threads, {verdict}" if serial else verdict


def best_of(workload: str, cells: list[Cell]) -> Optional[Finding]:
    base = over_seeds([cell for cell in cells if cell.variant == BASE], "median_seconds")
    findings = []
    for variant, own in grouped(cells, lambda cell: cell.variant).items():
        seeds = widest(own)
        speedup = over_seeds(seeds, "speedup")
        if base and speedup and traits(variant).is_parallel and seeds[0].threads > 1:
            ceiling = over_seeds(seeds, "ceiling")
            stack = Stacks(cells).of(seeds)
            findings.append(Finding(workload, seeds, speedup, ceiling, base.value, stack))
    if not findings:
        return None
    best = max(findings, key=lambda finding: finding.speedup.value)
    return replace(best, verdict=verdict_on(best.seeds, cells))


def findings_of(cells: list[Cell]) -> list[Finding]:
    workloads = grouped(cells, lambda cell: cell.title)
    return [best for title, own in workloads.items() if (best := best_of(title, own))]


def core_to_core_ns(machine: dict[str, Any]) -> Optional[float]:
    value = machine.get("core_to_core_ns")
    return float(value) if isinstance(value, (int, float)) else None
