"""The fit as availability simulators and other tools take it."""

from itertools import pairwise

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column, sentence
from maintlib.present.numbers import capital, counted, fixed, number, quantity, trimmed
from maintlib.present.parameters import parameter_name, parameter_unit
from maintlib.stats.conversions import Lognormal, discrete_table
from maintlib.stats.fitting import Fit
from maintlib.stats.mixture import Mixture
from maintlib.units import REPORT_UNITS

# Excel draws one time, SciPy makes the distribution, and R draws n times.
_EXPRESSIONS = {
    "lognormal": (
        "LOGNORM.INV(RAND(), {mu}, {sigma})",
        "lognorm(s={sigma}, scale={median}{loc})",
        "rlnorm(n, meanlog = {mu}, sdlog = {sigma})",
    ),
    "weibull": (
        "{eta}*(-LN(RAND()))^(1/{beta})",
        "weibull_min(c={beta}, scale={eta}{loc})",
        "rweibull(n, shape = {beta}, scale = {eta})",
    ),
    "exponential": ("-{mean}*LN(RAND())", "expon(scale={mean})", "rexp(n, rate = 1/{mean})"),
    "normal": ("NORM.INV(RAND(), {mean}, {sd})", "norm(loc={mean}, scale={sd})", "rnorm(n, mean = {mean}, sd = {sd})"),
    "gamma": (
        "GAMMA.INV(RAND(), {shape}, {scale})",
        "gamma(a={shape}, scale={scale})",
        "rgamma(n, shape = {shape}, scale = {scale})",
    ),
    "loglogistic": (
        "{median}*(1/RAND()-1)^{sigma}",
        "fisk(c=1/{sigma}, scale={median})",
        "exp(rlogis(n, location = {mu}, scale = {sigma}))",
    ),
    "gumbel-lower": (
        "{location}+{scale}*LN(-LN(RAND()))",
        "gumbel_l(loc={location}, scale={scale})",
        "{location} + {scale} * log(rexp(n))",
    ),
    "gumbel-upper": (
        "{location}-{scale}*LN(-LN(RAND()))",
        "gumbel_r(loc={location}, scale={scale})",
        "{location} - {scale} * log(rexp(n))",
    ),
}


def _code(value: float) -> str:
    return trimmed(value).replace(",", "").replace("−", "-").removeprefix("≈\u00a0")


def expressions(fit: Fit) -> dict[str, str]:
    if isinstance(fit.model, Mixture):
        return _mixture_expressions(fit.model)
    values = {**fit.parameters, "median": fit.median - fit.model.threshold}
    texts = {name: _code(value) for name, value in values.items()}
    shift = texts["threshold"] if fit.model.threshold else ""
    excel, scipy, r = (
        form.format(**texts, loc=shift and f", loc={shift}")
        for form in _EXPRESSIONS[fit.distribution.removesuffix("3")]
    )
    return {
        "Excel": f"={shift and shift + '+'}{excel}",
        "SciPy": f"scipy.stats.{scipy}",
        "R": f"{shift and shift + ' + '}{r}",
    }


def _mixture_expressions(model: Mixture) -> dict[str, str]:
    # The weights are differences of rounded totals, so that as printed they add up to one.
    totals = [0.0, *(round(float(total), 6) for total in model.weights.cumsum())]
    weights = ", ".join(_code(round(after - before, 6)) for before, after in pairwise(totals))
    mus, sigmas = ([_code(value) for value in values] for values in (model.mus, model.sigmas))
    starts = ", ".join(map(_code, totals[:-1]))
    draws = ", ".join(f"LOGNORM.INV(RAND(), {mu}, {sigma})" for mu, sigma in zip(mus, sigmas))
    laws = ", ".join(f"scipy.stats.exp(scipy.stats.Normal(mu={mu}, sigma={sigma}))" for mu, sigma in zip(mus, sigmas))
    return {
        "Excel": f"=CHOOSE(MATCH(RAND(), {{{starts}}}), {draws})",
        "SciPy": f"scipy.stats.Mixture([{laws}], weights=[{weights}])",
        "R": f"k <- sample({len(mus)}, n, TRUE, c({weights})); "
        f"rlnorm(n, c({', '.join(mus)})[k], c({', '.join(sigmas)})[k])",
    }


def simulator_inputs(analysis: RepairAnalysis) -> Blocks:
    """A model that the data contradict is never offered, even if it was named."""
    fit, unit = analysis.fit, analysis.unit
    if analysis.on_model and not fit.rejected and not isinstance(fit.model, Mixture):
        forms = _lognormal_forms(fit, unit) if fit.distribution == "lognormal" else _parameters(fit, unit)
        return Blocks(forms, _ready_to_paste(fit, unit))
    mixture = fit if analysis.on_model and not fit.rejected else fit.mixture if fit.rejected else None
    reason = f"The {fit.model.family.label} model does not describe these times, so it is not offered."
    return Blocks(
        _observed_table(analysis, None if mixture is fit else reason),
        _mixture_forms(mixture, unit) if mixture else None,
    )


def _ready_to_paste(fit: Fit, unit: str) -> Blocks:
    pasted = [[Cell(tool), Cell(text, tone="code")] for tool, text in expressions(fit).items()]
    note = f"Times are in {REPORT_UNITS[unit]}. Excel draws one time, R draws n, and SciPy gives the distribution."
    note += " It needs SciPy 1.15 or later." * isinstance(fit.model, Mixture)
    columns = [label_column("Tool"), label_column("Expression")]
    return Blocks(
        blocks.text(sentence("{table} writes the model out for three common tools.", table=Ref("tbl:expressions"))),
        blocks.table("expressions", f"The {fit.model.family.label} model, ready to paste", columns, pasted, note),
    )


def _observed_table(analysis: RepairAnalysis, reason: str | None) -> Blocks:
    sample, unit = analysis.data.sample, analysis.unit
    table = discrete_table(sample)
    rows = [
        [number(time, 4), fixed(100 * share, 2), fixed(100 * total, 2), number(longest, 4)]
        for time, share, total, longest in zip(table.times, table.shares, table.shares.cumsum(), table.longest)
    ]
    titles = f"Time ({unit})", "Probability (%)", "Cumulative (%)", f"Longest in the row ({unit})"
    notes = [
        f"Each time is the mean of its row’s repairs, so draws average {quantity(table.mean, unit)}, like the log.",
        "Do not interpolate between rows.",
        "Open jobs are allowed for by Kaplan-Meier." * bool(sample.open.size),
        "The longest job is still open, so the last row is a minimum." * table.ends_open,
        "A range counts at its middle." * bool(sample.lower.size),
    ]
    how = sentence(
        "{table} assumes no model: enter its times and probabilities as a discrete, or empirical, distribution. "
        "It rests on {repairs}, and cannot give a longer one than they did.",
        table=Ref("tbl:empirical"),
        repairs=counted(sample.size, "repair"),
    )
    caption = "The recorded times as an empirical table"
    return Blocks(
        blocks.paragraph(reason, how),
        blocks.table("empirical", caption, [Column(title) for title in titles], rows, " ".join(filter(None, notes))),
    )


def _mixture_forms(fit: Fit, unit: str) -> Blocks:
    model = fit.model
    assert isinstance(model, Mixture)
    forms = [Lognormal(float(mu), float(sigma)) for mu, sigma in zip(model.mus, model.sigmas)]
    rows = [
        [Cell(str(place)), fixed(100 * weight, 2), *(number(x, 5) for x in (one.mu, one.sigma, one.mean, one.sd))]
        for place, (weight, one) in enumerate(zip(model.weights, forms), 1)
    ]
    columns = [label_column("Component"), Column("Probability (%)")]
    columns += [Column(title, group=f"Of ln t, with t in {unit}") for title in ("μ", "σ")]
    columns += [Column(title, group=f"Of t ({unit})") for title in ("Mean", "Standard deviation")]
    how = sentence(
        "For a smooth model, use the mixture in {table}: pick a component by its probability, "
        "then draw from that lognormal. Its mean is {mean}.",
        table=Ref("tbl:simulator"),
        mean=quantity(fit.mean, unit),
    )
    note = "Check which pair the tool expects. Arena’s LogMean and LogStd are the mean and standard deviation of t."
    return Blocks(
        blocks.paragraph(how, "Prefer the empirical table where the tool takes one." * fit.rejected),
        blocks.table("simulator", "The lognormal mixture, component by component", columns, rows, note),
        _ready_to_paste(fit, unit),
    )


def _lognormal_forms(fit: Fit, unit: str) -> Blocks:
    form = Lognormal(**fit.parameters)
    rows = [
        [
            Cell(f"μ and σ of ln t, with t in {unit}"),
            number(form.mu, 5),
            number(form.sigma, 5),
            Cell("Excel, R; RAPTOR by a setting"),
        ],
        [
            Cell(f"Median ({unit}) and SigF, a ratio"),
            number(form.median, 5),
            number(form.sigf, 5),
            Cell("Probability-plotting tools, as MuAL and SigF"),
        ],
        [
            Cell(f"Mean and standard deviation of t ({unit})"),
            number(form.mean, 5),
            number(form.sd, 5),
            Cell("Arena, as LogMean and LogStd; RAPTOR by a setting"),
        ],
    ]
    columns = [label_column("Form"), Column("First"), Column("Second"), label_column("Taken by")]
    return Blocks(
        blocks.paragraph(
            sentence("Simulators take a lognormal in one of the three forms in {table}.", table=Ref("tbl:simulator")),
            "Entering one pair as another gives no error, only a wrong model, so check which the tool expects.",
            "Despite their names, Arena’s LogMean and LogStd describe the time itself and not its logarithm.",
        ),
        blocks.table("simulator", "The same lognormal in three forms", columns, rows),
    )


def _parameters(fit: Fit, unit: str) -> Blocks:
    values = {**fit.parameters, "median": fit.median, "mean": fit.mean, "sd": fit.sd}
    names = {name: "Standard deviation" if name == "sd" else parameter_name(name) for name in values}
    rows = [
        [
            Cell(capital(names[name]) if len(names[name]) > 1 else names[name]),
            number(value, 5),
            Cell(parameter_unit(name, unit) or "none"),
        ]
        for name, value in values.items()
    ]
    return Blocks(
        blocks.text(
            sentence("Enter the model in a simulator from {table}, in the unit shown.", table=Ref("tbl:simulator"))
        ),
        blocks.table(
            "simulator",
            f"Parameters and moments of the {fit.model.family.label} model",
            [label_column("Quantity"), Column("Value"), label_column("Unit")],
            rows,
        ),
    )
