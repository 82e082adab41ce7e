"""The fit as availability simulators and other tools take it."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import blocks
from maintlib.present.blocks import Blocks, Cell, Column, Ref, label_column
from maintlib.present.numbers import capital, number, quantity, trimmed
from maintlib.present.parameters import parameter_name, parameter_unit
from maintlib.stats.conversions import Lognormal
from maintlib.stats.fitting import Fit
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


def expressions(fit: Fit) -> dict[str, str]:
    values = {**fit.parameters, "median": fit.median - fit.model.threshold}
    texts = {
        name: trimmed(value).replace(",", "").replace("−", "-").removeprefix("≈\u00a0")
        for name, value in values.items()
    }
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


def simulator_inputs(analysis: RepairAnalysis) -> Blocks:
    fit, unit, label = analysis.fit, analysis.unit, analysis.fit.model.family.label
    caution = []
    if fit.rejected:
        caution = [
            "The fit test rejects this model. Its mean is "
            f"{quantity(fit.mean, unit) if fit.mean else 'infinite'}, against "
            f"{quantity(analysis.empirical.mean, unit)} in the data. If the simulator allows, "
            "sample from the recorded times instead."
        ]
    pasted = [[Cell(tool), Cell(text, tone="code")] for tool, text in expressions(fit).items()]
    note = f"Times are in {REPORT_UNITS[unit]}. Excel draws one time, R draws n, and SciPy gives the distribution."
    return Blocks(
        blocks.warnings(caution),
        _lognormal_forms(fit, unit) if fit.distribution == "lognormal" else _parameters(fit, unit),
        blocks.table(
            "expressions",
            f"The {label} model, ready to paste",
            [label_column("Tool"), label_column("Expression")],
            pasted,
            note,
        ),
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
        blocks.text(
            "Simulators take a lognormal in one of the three forms in ", Ref("tbl:simulator"),
            ". Entering one pair as another gives no error, only a wrong model, so check which the tool expects. "
            "Despite their names, Arena’s LogMean and LogStd describe the time itself and not its logarithm.",
        ),
        blocks.table("simulator", "The same lognormal in three forms", columns, rows),
    )  # fmt: skip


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
        blocks.text("Enter the model in a simulator from ", Ref("tbl:simulator"), ", in the unit shown."),
        blocks.table(
            "simulator",
            f"Parameters and moments of the {fit.model.family.label} model",
            [label_column("Quantity"), Column("Value"), label_column("Unit")],
            rows,
        ),
    )
