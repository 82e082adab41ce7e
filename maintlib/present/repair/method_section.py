"""The appendix on method. It describes only what this report used. No text of the user's enters it."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present.blocks import Blocks, typeset
from maintlib.present.numbers import trimmed
from maintlib.present.repair.equations import formulas

_ESTIMATORS = {
    "moments": (
        "The handbook’s moments, as in MIL-HDBK-338, are the mean and the standard deviation, with $n - 1$, of $y$:\n\n"
        r"$$\hat\mu = \frac{1}{n}\sum y_i, \qquad \hat\sigma^2 = \frac{1}{n-1}\sum \left(y_i - \hat\mu\right)^2.$$"
    ),
    "rrx": "Rank regression fits a line to the points of the probability plot, by least squares in time.",
    "rry": "Rank regression fits a line to the points of the probability plot, by least squares in probability.",
}
_NONCENTRAL_T = (
    "The upper bound at confidence $C$ on a percentile is exact:\n\n"
    r"$$t_p \le \exp\left(\hat\mu + \frac{\hat\sigma}{\sqrt{n}}\,T_C\right),$$"
    "\n\n"
    r"where $T_C$ is the quantile of the noncentral $t$ with $n - 1$ degrees of freedom "
    r"and noncentrality $z_p\sqrt{n}$."
)


def method(analysis: RepairAnalysis) -> Blocks:
    def paragraph(title: str, sentences: list[str]) -> Blocks:
        spaced = " ".join(filter(None, sentences)).replace("$$ ", "$$\n\n")
        return Blocks(typeset(f"**{title}.** {spaced}") if spaced else None)

    return Blocks(
        paragraph("Observed figures", _observed(analysis)),
        paragraph("Bounds", _model_bounds(analysis) if analysis.model_was_named else _data_bounds(analysis)),
        paragraph("Verdicts", _verdicts(analysis)),
        paragraph("Model", _model(analysis)),
        formulas(analysis),
        paragraph("Fit tests", _tests(analysis)),
        paragraph("Groups", _groups(analysis)),
    )


def _observed(analysis: RepairAnalysis) -> list[str]:
    sample = analysis.data.sample
    if sample.open.size:
        found = (
            "An open job is known to last as long as it has run, so $M(t)$ is the Kaplan-Meier estimate. With $d_i$ "
            "jobs finishing at $t_i$ out of $r_i$ still running,\n\n"
            r"$$M(t) = 1 - \prod_{t_i \le t} \left(1 - \frac{d_i}{r_i}\right).$$"
            " The mean is the area above this curve, up to the longest time seen."
        )
    else:
        found = "The mean is the plain average, and percentiles interpolate between the ordered times."
    ranges = "A range counts at its middle for an estimate, and at its less favourable end for a bound."
    return [found, ranges * bool(sample.lower.size)]


def _data_bounds(analysis: RepairAnalysis) -> list[str]:
    guarded, longest = analysis.guarded, analysis.guarded.curves[2]
    found = [
        "The bounds assume no distribution.",
        "Those on percentiles and on $M(t)$ are beta-product bounds, which extend the binomial to open jobs."
        if guarded.sample.open.size
        else "Those on percentiles and on $M(t)$ are binomial.",
        "Those on the MTTR come from a Bayesian bootstrap, which weights the repairs at random, with one more repair "
        "that has not been seen yet. For the lower bound it takes no time.",
    ]
    if longest.extends:
        found += [
            r"For the upper bound it takes $t_{\max}\,e^{hE}$, where $t_{\max}$ is the longest time seen and $E$ is "
            rf"standard exponential. The longest repairs and the size of the sample set $h = {longest.tail:.2f}$.",
            r"A bound on a percentile that lies beyond $t_{\max}$ follows a tail of the same $h$.",
        ]
    if guarded.step:
        found.append(
            f"Times were booked in steps of {trimmed(guarded.step, 4)} {analysis.unit}, so each stands for anything "
            "from a step less to half a step more, and their mean for anything down to half a step less."
        )
    if guarded.bursts and guarded.bursts.effect >= 1.05:
        found.append(
            f"Repairs of one day tend to be alike: over the {guarded.bursts.days:,} days with repairs, about "
            f"{guarded.bursts.effect:.1f} of them tell as much as one independent repair. The bounds allow for that."
        )
    elif not guarded.bursts:
        found.append("The log has no dates, so repairs are taken to be independent.")
    return found


def _model_bounds(analysis: RepairAnalysis) -> list[str]:
    fit = analysis.fit
    exact = fit.distribution == "lognormal" and "noncentral" in fit.bounds.name
    return [
        _NONCENTRAL_T if exact else "The note to the table of percentiles names the method.",
        "The bounds take repairs to be independent. They cover chance in the sample, but not a wrong choice of family.",
        "Each verdict is also tried on the data alone, with bounds that allow for a longer repair than any seen."
        * bool(analysis.verdicts),
    ]


def _verdicts(analysis: RepairAnalysis) -> list[str]:
    rule = (
        "A requirement is *met* if the less favourable bound clears its limit, and *not met* if even the more "
        "favourable bound fails it. Otherwise it is *not shown*."
    )
    zeros = "A verdict must hold both with and without the jobs booked at zero."
    return [rule, zeros * (analysis.data.repairs("zero") > analysis.zeros_counted)] if analysis.verdicts else []


def _model(analysis: RepairAnalysis) -> list[str]:
    fit = analysis.fit
    sample, found = fit.sample, []
    if fit.method == "moments":
        found.append(r"Let $y = \ln t$." if fit.model.family.log_time else "Let $y = t$.")
    if fit.method == "mle":
        terms = ["$g(t)$ for an exact time"] * bool(sample.exact.size)
        terms += ["$1 - M(t)$ for an open job"] * bool(sample.open.size)
        terms += ["$M(b) - M(a)$ for a time between $a$ and $b$"] * bool(sample.lower.size)
        listed = " and ".join(filter(None, [", ".join(terms[:-1]), terms[-1]]))
        found.append(f"Maximum likelihood multiplies {listed}.")
    else:
        found.append(_ESTIMATORS[fit.method])
    if sample.lower.size:
        found.append("The points of the probability plot come from Turnbull’s estimate.")
    else:
        found.append("The points of the probability plot stand at Benard’s ranks, $(i - 0.3)/(n + 0.4)$.")
        found.append("Open jobs adjust the ranks by Johnson’s rule." * bool(sample.open.size))
    return found


def _tests(analysis: RepairAnalysis) -> list[str]:
    if not analysis.fit.goodness:
        return []
    return [
        "Each p-value is simulated with a fixed seed, allowing for the parameters having been fitted.",
        "The pve is the percentage of samples from the family whose plot is no straighter than this one.",
        "AICc weighs each family’s likelihood against its number of parameters.",
    ]


def _groups(analysis: RepairAnalysis) -> list[str]:
    if not (analysis.groups and (test := analysis.groups.difference)):
        return []
    return [
        f"The {test.test} test compares the ranks of the times, and takes repairs to be independent.",
        "Some groups are small, so its p-value comes from shuffling their labels." * test.permuted,
    ]
