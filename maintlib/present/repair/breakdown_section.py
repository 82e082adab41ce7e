"""The groups and the phases of a report on repair times."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.analysis.repair.breakdowns import Groups
from maintlib.present import blocks
from maintlib.present.blocks import Block, Blocks, Cell, Column, Ref, label_column, sentence
from maintlib.present.numbers import bounded, counted, number, p_phrase, quantity, share, trimmed, whole
from maintlib.present.repair.data_section import bound_columns

_PHASES = {
    "active": "Active repair",
    "logistic": "Logistic delay",
    "administrative": "Administrative delay",
    "unassigned": "Not assigned to a phase",
}
MOST_TABULATED_GROUPS = 30


def group_table(analysis: RepairAnalysis) -> Blocks:
    if not (groups := analysis.groups):
        return Blocks()
    outcome = "There is nothing to compare, so no test was made."
    if (test := groups.difference) and test.p < 0.05:
        outcome = f"Their times differ by more than chance would explain ({test.test} test, {p_phrase(test.p)})."
    elif test:
        outcome = f"Chance could explain the differences in their times ({test.test} test, {p_phrase(test.p)})."
    return Blocks(
        blocks.paragraph(
            f"Column ‘{groups.column}’ divides the repairs into {counted(groups.count, 'group')}.",
            outcome,
            sentence("{table} lists them by downtime.", table=Ref("tbl:groups")),
        ),
        _group_table(analysis, groups),
    )


def _group_table(analysis: RepairAnalysis, groups: Groups) -> Block:
    unit, shown = analysis.unit, groups.listed[:MOST_TABULATED_GROUPS]
    columns = [label_column(groups.column), Column("Repairs"), Column(f"Downtime ({unit})"), Column("Share (%)")]
    columns += [*bound_columns(f"MTTR ({unit})"), Column(f"Median ({unit})")]

    def totals(name: str, repairs: float, downtime: float) -> list[Cell]:
        return [Cell(name), whole(repairs), number(downtime), share(downtime / groups.downtime)]

    rows = [
        totals(one.name, one.repairs, one.downtime)
        + [cell if cell.value is not None else number(None) for cell in bounded(one.mttr)]
        + [number(one.median.value)]
        for one in groups.listed
    ]
    blank, repairs = [Cell("")] * 4, analysis.data.counts.sum()
    rows += [totals(*other) + blank for other in groups.others]
    rest = totals(
        counted(groups.count - len(shown), "other group"),
        repairs - sum(one.repairs for one in shown),
        groups.downtime - sum(one.downtime for one in shown),
    )
    notes = [
        f"Bounds are one-sided at {trimmed(100 * analysis.confidence)}%; "
        "a dash marks one that the group cannot support.",
        "A group with five or more finished repairs has its own fit of the report’s family; "
        "a smaller one shows its observed mean."
        if groups.on_model
        else "Means and medians are observed, and the bounds assume no distribution.",
    ]
    return blocks.table(
        "groups",
        f"Repair times by ‘{groups.column}’",
        columns,
        rows,
        " ".join(notes),
        most=MOST_TABULATED_GROUPS,
        rest=rest + blank,
        total=totals("All groups", repairs, groups.downtime) + blank if groups.count > len(shown) else None,
    )


def further_groups(analysis: RepairAnalysis) -> Blocks:
    """Nothing, as the table of groups goes whole to Excel. Notebooks of 0.1.0 call this."""
    return Blocks()


def group_figures(analysis: RepairAnalysis) -> Blocks:
    from maintlib.present import drawing, paper

    if not (groups := analysis.groups) or groups.count < 2:
        return Blocks()
    top = groups.listed[: 12 if groups.count > 13 else 13]
    names, shares = [one.name for one in top], [one.share for one in top]
    if groups.count > len(top):
        names, shares = [*names, f"{groups.count - len(top):,} other groups"], [*shares, 1 - sum(shares)]
    chart = drawing.ranked_bars(names, shares, "Share of downtime (%)")
    plot = paper.group_plot(groups, analysis.fit, analysis.unit)
    return Blocks(
        blocks.paragraph(
            sentence("{figure} shows where the downtime goes.", figure=Ref("fig:group-pareto")),
            sentence("{figure} compares the times themselves.", figure=Ref("fig:groups")) if plot else None,
        ),
        drawing.finish(chart, "group-pareto", f"Downtime by ‘{groups.column}’, largest first."),
        plot,
    )


def phase_table(analysis: RepairAnalysis) -> Blocks:
    if not (phases := analysis.phases):
        return Blocks()
    unit = analysis.unit
    rows = [
        [Cell(title), *bounded(getattr(phases.repair, name)), *bounded(getattr(phases.restore, name))]
        for name, title in (("mean", "Mean"), ("median", "Median"), ("percentile95", "95% time"))
    ]
    columns = [
        label_column("Measure"),
        *bound_columns(f"Time to repair ({unit})"),
        *bound_columns(f"Time to restore ({unit})"),
    ]
    note = (
        f"Observed in {counted(phases.repairs, 'finished repair')} with every phase recorded, zeros included. "
        "No model is assumed."
    )
    return Blocks(
        blocks.paragraph(
            "Time to repair is the active work, which the design decides.",
            "Time to restore adds the delays, and is what the operator loses.",
            sentence("{table} sets them side by side.", table=Ref("tbl:phases")),
        ),
        blocks.table("phases", "Time to repair and time to restore", columns, rows, note),
    )


def phase_figure(analysis: RepairAnalysis) -> Blocks:
    from maintlib.present import drawing

    if not (phases := analysis.phases):
        return Blocks()
    names = [f"{_PHASES[name]}, {quantity(mean, analysis.unit)}" for name, mean in phases.means.items()]
    shares = [mean / sum(phases.means.values()) for mean in phases.means.values()]
    chart = drawing.ranked_bars(names, shares, "Share of the time to restore (%)", cumulative=False)
    return Blocks(
        blocks.text(sentence("{figure} divides the time to restore among its phases.", figure=Ref("fig:phases"))),
        drawing.finish(chart, "phases", "Where the downtime goes: the mean time in each phase."),
    )
