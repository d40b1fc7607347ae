"""Says in plain words what limits a workload."""

from typing import Optional

from .results import Cell, grouped, over_seeds, widest
from .stack import EXTRA, SERIAL, SLOWER, THREAD_PHASES, Loss, Stack, Stacks
from .variants import BASE, has_a_curve, traits

TOO_SMALL_SECONDS = 0.01
NO_DIAGNOSIS = "Unknown: the system disturbed these runs. Measure again on a calm machine."
# A second cause is named if it costs this share of the first.
WORTH_NAMING = 0.4
PHASE_WORDS = {
    "prepare": "preparing the NFA (prepare)",
    "expand": "computing successors (expand)",
    "merge": "looking subsets up (merge)",
    "grow": "growing the table and freeing memory (grow)",
    "numbering": "numbering and fingerprinting the states (numbering)",
    "minimize": "minimizing",
    "reduce": "merging bisimilar states (reduce)",
    "simulate": "computing the simulation (simulate)",
    "explore": "searching for subsets (explore)",
    "refine": "minimizing DFAs (refine)",
    "rivals": "the work of the methods that lose (rivals)",
}


def milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:.0f} ms" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"


def evidence(loss: Loss, cell: Cell) -> str:
    seconds, before = milliseconds(loss.seconds), milliseconds(loss.seconds_before)
    if loss.phase == "wait" and loss.cause == SERIAL:
        part = "the merge" if traits(cell.variant).serial_merge else "the search"
        part = "a method's serial steps" if cell.has_method_phases else part
        return f"one thread spends {seconds} alone in {part}"
    if loss.phase == "wait":
        return f"each thread is idle for {seconds} of the search"
    phase = PHASE_WORDS[loss.phase]
    if loss.cause == SLOWER or loss.phase == "rivals":
        return f"{phase} takes the threads {seconds} together, and one thread {before}"
    where = " on one thread" if loss.cause == EXTRA and loss.phase in THREAD_PHASES else ""
    return f"{phase} takes {seconds}{where}, and in sequential {before}"


def cause(seeds: list[Cell], stack: Optional[Stack]) -> str:
    if stack is None:
        return "There are no phase times to explain it by."
    shortfall = stack.threads - stack.speedup
    if shortfall < 0.005:
        return "It does not fall short of the ideal."
    first, second, *_ = stack.ranked_causes()
    is_close = stack.lost_to(second) >= WORTH_NAMING * stack.lost_to(first)
    sentences = [f"It falls {shortfall:.2f} short of the ideal."]
    named = [first, second] if is_close else [first]
    for each in named:
        why = evidence(stack.largest_of(each), seeds[0])
        sentences.append(f"It loses {stack.lost_to(each):.2f} to {each}: {why}.")
    if sum(map(stack.lost_to, named)) > shortfall + 0.005:
        sentences.append("Other parts win some of that back.")
    return " ".join(sentences)


def largest_phase(cell: Cell) -> str:
    shares = {phase: share for phase, share in cell.phases().items() if phase != "wait"}
    if not shares:
        return "It has no phase times."
    phase = max(shares, key=lambda each: shares[each])
    whole = "the call" if cell.has_method_phases else "determinizing"
    return f"Its largest phase is {PHASE_WORDS[phase]}, with {shares[phase]:.0%} of {whole}."


def describe(seeds: list[Cell], stacks: Stacks) -> str:
    cell = seeds[0]
    on_ranks = traits(cell.variant).on_ranks
    name = f"{cell.label} on {cell.threads} {'rank' if on_ranks else 'thread'}"
    name += "s" if cell.threads > 1 else ""
    if failed := next((seed for seed in seeds if seed.status != "ok"), None):
        return f"{name} has no result ({failed.status}). {failed.row.text('note')}"
    if any(seed.rests_on_disturbed for seed in seeds):
        return f"{name} was disturbed, or what it is held against was. There is no diagnosis."
    speedup = over_seeds(seeds, "speedup")
    if speedup and cell.variant != BASE:
        name += f" runs at {speedup.value:.2f}× the speed of sequential"
    sentences = [f"{name}."]
    sentences.append(largest_phase(cell) if cell.threads == 1 else cause(seeds, stacks.of(seeds)))
    if bound := over_seeds(seeds, "amdahl_bound"):
        if bound.value < 64:
            sentences.append(f"Its serial part caps it at {bound.value:.1f}× its one-thread speed.")
    return " ".join(sentences)


def diagnose(cells: list[Cell]) -> list[str]:
    """A sentence or two for each variant, at its most threads on real cores."""
    sentences = []
    base = over_seeds([cell for cell in cells if cell.variant == BASE], "median_seconds")
    if base and not base.is_disturbed and base.value < TOO_SMALL_SECONDS:
        sentences.append(f"Too small to scale: sequential takes {1000 * base.value:.2g} ms.")
    for variant, own in grouped(cells, lambda cell: cell.variant).items():
        if has_a_curve(variant):
            sentences.append(describe(widest(own), Stacks(cells)))
    return sentences
