"""A table of somebody else's on our kernel, beside our variants."""

from .studies import Study, mark, milliseconds, ratio, table, value


def own_table() -> str:
    study, rows = Study("own-table"), []
    for name in study.workloads:
        base, alone = study.cell(name), study.cell(name, "cuckoo")
        whole = value(alone, "median_seconds")
        in_table = (value(alone, "merge_seconds") + value(alone, "grow_seconds")) / whole
        in_kernel = (value(alone, "prepare_seconds") + value(base, "expand_seconds")) / whole
        shares = (in_kernel, in_table, 1 - in_kernel - in_table)
        rows.append(
            [name, milliseconds(base), milliseconds(alone)]
            + [f"{share:.0%}{mark(base, alone)}" for share in shares]
            + [f"{1000 * whole * shares[2]:.0f}"]
            + [ratio(study.cell(name, variant, 2)) for variant in ("cuckoo", "concurrent", "auto")]
        )
    header = ["workload", "`sequential` ms", "`cuckoo` ms", "kernel", "table", "borrowing", "in ms"]
    return table([*header, "`cuckoo` on 2 (95%)", "`concurrent`", "`auto`"], rows, study.credit())
