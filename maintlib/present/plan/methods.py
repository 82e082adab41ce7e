"""The appendix on methods, for the plan and the report. It describes only the rules that were agreed."""

from maintlib.analysis.plan.agreement import Agreement
from maintlib.present.blocks import Blocks, typeset

_SYMBOLS = r"""The test has $n$ tasks, with the times $t$. The stated consumer's risk is $\beta$. The risks assume
that the tasks stand for the repairs of service."""

_LOGS = r"""The lognormal model takes $\ln t$ to be normal, with the standard deviation $\sigma$. Over the tasks,
$\ln t$ has the mean $m$ and the standard deviation $s$, with $n - 1$ as its divisor. The consumer's risk of a rule
that rests on this model holds whatever $\sigma$ is."""

_RULES = {
    "count": r"""**A share.** If each task fails with the chance $q$, the chance that at most $c$ fail is

$$P(q) = \sum_{i=0}^{c} \binom{n}{i} q^i (1 - q)^{n - i}.$$

The count allowed is the largest $c$ for which $P(q) \le \beta$ at the limit. No model of the times is assumed.""",
    "percentile": r"""**A percentile.** The upper confidence bound on the time within which the share $p$ of repairs is
finished is $e^{m + k s}$, with

$$k = \frac{T_{1 - \beta}}{\sqrt{n}},$$

where $T_{1 - \beta}$ is that quantile of the noncentral $t$ distribution with $n - 1$ degrees of freedom and the
noncentrality $z_p \sqrt{n}$, and $z_p$ is the standard normal quantile. The rule accepts if this bound is at or under
the limit.""",
    "mean": r"""**The mean.** Land's exact upper confidence bound on a lognormal mean (Annals of Mathematical
Statistics 42, 1971) is $e^{m + k s}$, with

$$k = \frac{s}{2} + \frac{H}{\sqrt{n - 1}},$$

where Land's factor $H$ depends on $s$, $n$ and $\beta$, and is found by numerical integration. The rule accepts if
this bound is at or under the limit.""",
    "normal": r"""**The mean, by the customary rule.** With the mean $\bar{t}$ and the standard deviation sd of the
times themselves, and the standard normal quantile $z$, the rule accepts if

$$\bar{t} + z_{1 - \beta} \frac{\mathrm{sd}}{\sqrt{n}}$$

is at or under the limit. It treats $\bar{t}$ as normal. A sample that happens to miss the long repairs has both a low
mean and a small spread, so the true consumer's risk is above $\beta$. The true risks are simulated on lognormal
times.""",
}


def rules(agreement: Agreement) -> Blocks:
    used = {criterion.method for criterion in agreement.criteria}
    parts = [_SYMBOLS, *[_LOGS] * bool(used & {"percentile", "mean"})]
    return Blocks(typeset("\n\n".join(parts + [words for method, words in _RULES.items() if method in used])))
