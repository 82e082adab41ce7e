"""The formulas of each family, for the appendix on method."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present.blocks import Blocks, typeset

# M(t) and the mean. TIME stands for the time, less any threshold.
_FORMULAS = {
    "lognormal": (r"\Phi\left(\frac{\ln TIME - \mu}{\sigma}\right)", r"e^{\mu + \sigma^2/2}"),
    "weibull": (r"1 - \exp\left(-\left(\frac{TIME}{\eta}\right)^\beta\right)", r"\eta\,\Gamma(1 + 1/\beta)"),
    "exponential": (r"1 - e^{-t/m}", "m"),
    "normal": (r"\Phi\left(\frac{t - m}{s}\right)", "m"),
    "gamma": (r"\frac{1}{\Gamma(k)} \int_0^{t/\theta} {x^{k-1} e^{-x}}\,dx", r"k\,\theta"),
    "loglogistic": (r"\frac{1}{1 + e^{-(\ln t - \mu)/\sigma}}", r"e^\mu \frac{\pi\sigma}{\sin \pi\sigma}"),
    "gumbel-lower": (r"1 - \exp\left(-e^{(t - a)/b}\right)", r"a - 0.5772\,b"),
    "gumbel-upper": (r"\exp\left(-e^{-(t - a)/b}\right)", r"a + 0.5772\,b"),
}
_SYMBOLS = {
    "exponential": ", with mean $m$,",
    "normal": ", with mean $m$ and standard deviation $s$,",
    "gamma": r", with shape $k$ and scale $\theta$,",
    **dict.fromkeys(("gumbel-lower", "gumbel-upper"), ", with location $a$ and scale $b$,"),
    **dict.fromkeys(("lognormal3", "weibull3"), r", with threshold $\gamma$,"),
}


def formulas(analysis: RepairAnalysis) -> Blocks:
    """Those of the report's own family, unless it is the lognormal that the notebook describes."""
    family = analysis.fit.model.family
    if family.name == "lognormal":
        return Blocks()
    curve, mean = _FORMULAS[family.name.removesuffix("3")]
    time, shift = (r"(t - \gamma)", r"\gamma + ") if family.has_threshold else ("t", "")
    return Blocks(
        typeset(
            f"This report's {family.label} model{_SYMBOLS.get(family.name, '')} has\n\n"
            rf"$$M(t) = {curve.replace('TIME', time)}, \qquad \mathrm{{MTTR}} = {shift}{mean}.$$"
        )
    )
