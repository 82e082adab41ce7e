"""What the components of a mixture suggest."""

from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column, sentence
from maintlib.present.numbers import number, p_phrase, percent, quantity, share
from maintlib.stats import mixture
from maintlib.stats.fitting import Fit
from maintlib.stats.mixture import ALIKE, LONG, ORDINARY, QUICK, SCATTERED, Component

_NAMES = {
    QUICK: "Quick resets",
    ORDINARY: "Ordinary repairs",
    LONG: "Long waits",
    SCATTERED: "Quick resets and long waits",
    ALIKE: "A routine job or a fixed delay",
}


def components(fit: Fit, unit: str) -> Blocks:
    """Nothing unless the fit is a mixture."""
    parts = mixture.components(fit.model)
    if not parts:
        return Blocks()
    titles = "Repairs (%)", f"Median ({unit})", f"Middle 80% ({unit})", "Downtime (%)"
    columns = [label_column("May be"), *map(Column, titles)]
    rows = [
        [
            Cell(_NAMES[one.suggests]),
            share(one.share),
            number(one.median),
            Cell(f"{number(one.time_at(0.1)).text} to {number(one.time_at(0.9)).text}"),
            share(one.downtime_share),
        ]
        for one in parts
    ]
    note = "The components overlap, and no single repair is assigned to one. The names come from the times alone."
    opening = sentence("{table} lists the components of the mixture.", table=Ref("tbl:components"))
    return Blocks(
        blocks.paragraph(opening, *suggestions(parts, unit)),
        blocks.table("components", "The components of the mixture, and what they may be", columns, rows, note),
    )


def suggestions(parts: list[Component], unit: str) -> list[str]:
    """One sentence for each component that stands apart from the ordinary repairs."""
    found = [_suggestion(one, unit) for one in parts if one.suggests != ORDINARY]
    if not found:
        return ["They are so alike that they suggest no separate kinds of job."]
    return [*found, "This is only a suggestion: check it against the work orders."]


def _suggestion(part: Component, unit: str) -> str:
    jobs, downtime, median = percent(part.share, 2), percent(part.downtime_share, 2), quantity(part.median, unit, 2)
    return {
        QUICK: f"About {jobs} of the jobs, which take around {median}, may be quick resets.",
        LONG: f"About {jobs} of the jobs, which take around {median} and make {downtime} of the downtime, "
        "may be long waits, as for parts or access.",
        SCATTERED: f"About {jobs} of the jobs vary far more than the rest and make {downtime} of the downtime; "
        "they may take in both quick resets and long waits.",
        ALIKE: f"About {jobs} of the jobs take very nearly {median}, which may be a routine job or a fixed delay.",
    }[part.suggests]


def closeness(fit: Fit) -> str:
    """How well a mixture follows the data. A large log can tell any model from itself, so the gap is given too."""
    tests = fit.goodness
    if tests is None:
        return "There are too few different times to test the mixture."
    gap, p = f"{100 * tests.kolmogorov_smirnov:.1f}", p_phrase(tests.anderson_darling_p)
    if not tests.rejected:
        return f"The mixture passes its fit test ({p}), and follows the observed M(t) to about {gap} percentage points."
    if fit.describes:
        return (
            f"The mixture follows the observed M(t) to about {gap} percentage points. It is still an approximation: "
            f"with {fit.sample.size:,} repairs, the fit test can tell it from the data ({p})."
        )
    return f"The fit test rejects the mixture ({p}), which misses the observed M(t) by about {gap} percentage points."
