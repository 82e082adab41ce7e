"""The formulas that a prediction used, and no others."""

from maintlib.analysis.prediction import Prediction
from maintlib.prediction.experience import FEWEST_TESTED, RATIO_THAT_MATTERS
from maintlib.present import blocks
from maintlib.present.blocks import Block

_MEANS = r"""A corrective row is one item under one fault indication. Its rate $L$ is the quantity times the failure
rate times the share, and it takes the elapsed time $T$. The mean times and the inherent availability are

$$\mathrm{MTTR} = \frac{\sum L T}{\sum L}, \qquad \mathrm{MTBF} = \frac{1}{\sum L}, \qquad
A_i = \frac{\mathrm{MTBF}}{\mathrm{MTBF} + \mathrm{MTTR}}.$$"""
_PERIOD = r"In $t_j$ calendar hours the system operates $t_i$ hours, which bring $N_c = t_i \sum L$ repairs."
_PREVENTIVE = r"""**Preventive tasks.** A task has the frequency $f$ per calendar hour and the elapsed time $P$, so the
period holds $N_p = t_j \sum f$ services. With $\mathrm{MTBM} = t_i/(N_c + N_p)$, the mean preventive and active
times and the achieved availability are

$$\mathrm{MPMT} = \frac{\sum f P}{\sum f}, \qquad
\mathrm{MAMT} = \frac{N_c\,\mathrm{MTTR} + N_p\,\mathrm{MPMT}}{N_c + N_p}, \qquad
A_a = \frac{\mathrm{MTBM}}{\mathrm{MTBM} + \mathrm{MAMT}}.$$"""
_DELAYS = r"""**Delays.** The mean maintenance downtime MMD is {active} plus the logistic and administrative delays.
The operational availability is {between} / ({between} + MMD)."""
_LABOUR = r"""**Labour.** With its crew, a row takes $H$ man-hours, so a repair takes $\sum L H / \sum L$."""
_NO_FALSE_ALARMS = r"""With no false alarms a corrective action takes the same, and the corrective work per operating
hour is $W = \sum L H$."""
_FALSE_ALARMS = r"""Each failure brings $F_1$ false alarms of type 1, at $D$ man-hours each, and $F_2$ of type 2, each
a whole repair. The corrective work per operating hour and per action is

$$W = \sum L\left((1 + F_2) H + F_1 D\right), \qquad
\text{man-hours per action} = \frac{W}{\sum L (1 + F_1 + F_2)}.$$
"""
_INDEX = r"The maintainability index over the operating time $t$ is $t_i \sum L H / t$."
_TASK_LABOUR = r"With its crew, a preventive task takes $Q$ man-hours, so a service takes $\sum f Q / \sum f$."
_ALL_LABOUR = r"""Repairs and services are averaged as in MAMT. Man-hours per operating hour, and the maintainability
index over the operating time $t$, are

$$W + \frac{t_j}{t_i}\sum f Q \qquad \text{and} \qquad \frac{t_i \sum L H + t_j \sum f Q}{t}.$$
"""
_FLIGHT = "Man-hours per flight hour are those per operating hour, divided by the flight hours per operating hour."
_MMAX = """**Mmax** from the list is the least item time at which the running share of the failure rate reaches the
percentile."""
_LOGNORMAL = r"""With $m$ and $s$ the mean and standard deviation of the logarithms of the items' mean times, and $z$
the normal quantile, the lognormal one is $e^{m + z s}$. Its weighted form weights each item by its failure rate.
The unweighted form counts each once, and divides by $n - 1$."""
_SCATTER = r"""**Scatter.** A row's time is lognormal with the mean $T$, and $\sigma$ is the standard deviation of its
logarithm. With $\Phi$ the normal distribution function, Mmax with scatter is the time at which this reaches the
percentile:

$$M(t) = \frac{1}{\sum L} \sum L\, \Phi\left(\frac{\ln(t/T) + \sigma^2/2}{\sigma}\right).$$"""
_ISOLATION = (
    r"**Isolation** to $n$ items or fewer is the share of $\sum L$ whose fault indication has at most $n$ items."
)
_OBSERVED = "**Observed availability** is the actual operating time over the scheduled one."
_HANDBOOK = """These are the measures commonly associated with MIL-HDBK-472. The formulas above define them here; no
conformity to that handbook is claimed."""
_GAP = r"""**Against the field.** An item has the predicted share of failures $p$ and mean time $R$, and the observed
ones $q$ and $O$. The gap in MTTR is the sum of two parts, for what fails and for how long repairs take:

$$\sum q O - \sum p R = \sum (q - p)(R - \mathrm{MTTR}) + \sum q (O - R).$$

Bounds on a share are exact binomial ones (Clopper–Pearson). Those on a mean time assume no distribution: they come
from a Bayesian bootstrap that allows for a longer repair than any seen."""
_OPEN_JOBS = "Open jobs enter each item's mean through its Kaplan–Meier curve."
_REVISION = f"""**Estimates to revise.** A predicted time is tested from {FEWEST_TESTED} repairs on. It is too short
if Student's test on the times or on their logarithms shows it,
and too long if both Student's test and Cox's test of a lognormal
mean do. It must also lie outside the bounds, and to be too long, outside an upper bound with a tenth of the risk.
Shares have exact binomial tests; an item that is named is set aside,
and the rest are compared again. Each level is divided among the items (Bonferroni), and a ratio under
{RATIO_THAT_MATTERS:g} is not reported. The tests take repairs to be independent."""


def formulas(prediction: Prediction) -> Block:
    found, system = prediction.measures, prediction.system
    means = {"active": "MAMT", "between": "MTBM"} if system.preventive else {"active": "MTTR", "between": "MTBF"}
    paragraphs = [
        _MEANS,
        _PERIOD * bool(system.preventive or "maintainability_index" in found),
        _PREVENTIVE * bool(system.preventive),
        _DELAYS.format(**means) * ("mmd" in found),
        _OBSERVED * ("observed_availability" in found),
        "\n".join(filter(None, _labour(prediction))),
        "\n".join([_MMAX, _LOGNORMAL * prediction.item_times.varied]),
        _SCATTER * bool(prediction.mixture),
        _ISOLATION * bool(system.outputs),
        _HANDBOOK,
    ]
    if prediction.field:
        paragraphs += ["\n".join([_GAP, _OPEN_JOBS * bool(prediction.field.open)]), _REVISION]
    return blocks.typeset("\n\n".join(filter(None, paragraphs)))


def _labour(prediction: Prediction) -> list[str]:
    found, system = prediction.measures, prediction.system
    if system.crew is None:
        return [_TASK_LABOUR * ("mpmt_manhours" in found)]
    return [
        _LABOUR,
        _FALSE_ALARMS if system.type1.any() or system.type2.any() else _NO_FALSE_ALARMS,
        _TASK_LABOUR * ("mpmt_manhours" in found),
        _ALL_LABOUR if "mamt_manhours" in found else _INDEX * ("maintainability_index" in found),
        _FLIGHT * ("mmh_per_flight_hour" in found),
    ]
