"""Many workloads beside a peer, as one distribution of ratios."""

import statistics

from matplotlib.figure import Figure

from . import page, style
from .results import Cell, grouped
from .variants import traits

FEWEST_WORKLOADS = 10


def leads_over_peers(cells: list[Cell]) -> dict[str, list[float]]:
    """For each peer that finished enough workloads: its time over that of `sequential`, sorted."""
    alone = (c for c in cells if c.threads == 1)
    others = (c for c in alone if traits(c.variant).runs_on == "Peer" or c.label != c.variant)
    peers = grouped(others, lambda c: c.label)
    leads = {
        peer: sorted(1 / speedup.value for cell in own if (speedup := cell.estimate("speedup")))
        for peer, own in peers.items()
    }
    return {peer: ratios for peer, ratios in leads.items() if len(ratios) >= FEWEST_WORKLOADS}


def summary_of(peer: str, ratios: list[float]) -> str:
    return (
        f"{peer} takes {statistics.geometric_mean(ratios):.3g} times as long as sequential, as a"
        f" geometric mean over the {len(ratios)} workloads that both finished. It is faster on"
        f" {sum(ratio < 1 for ratio in ratios)} of them."
    )


def ratios_figure(cells: list[Cell]) -> Figure:
    leads = leads_over_peers(cells)
    disturbed = sum(c.label in leads and c.status == "ok" and c.rests_on_disturbed for c in cells)
    figure, grid = page.panel_grid(1, 3.2)
    axes = grid[0]
    for peer, ratios in leads.items():
        shares = [100 * count / len(ratios) for count in range(len(ratios) + 1)]
        colour = style.variant_style(peer.partition(" (")[0])[0]
        axes.step([ratios[0], *ratios], shares, where="post", color=colour, label=peer)
    axes.axvline(1, **style.GUIDE)
    style.log_scale(axes, "x")
    axes.set_ylim(0, 100)
    axes.set_xlabel("the peer's time over sequential's")
    axes.set_ylabel("% of workloads at or below")
    key = f"{disturbed} of the ratios rest on disturbed runs." if disturbed else ""
    notes = [summary_of(*each) for each in leads.items()]
    return page.finish(figure, " ".join([*notes, key]), key)
