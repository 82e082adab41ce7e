"""The formulas of each family, for the appendix on method."""

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present.blocks import Blocks, typeset
from maintlib.stats.families import LOGNORMAL_MIX, Family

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
    "lognormal": r"$\ln t$ is normal with mean $\mu$ and standard deviation $\sigma$",
    "weibull": r"the shape is $\beta$ and the scale $\eta$",
    "exponential": "the mean is $m$",
    "normal": "the mean is $m$ and the standard deviation $s$",
    "gamma": r"the shape is $k$ and the scale $\theta$",
    "loglogistic": r"$\ln t$ is logistic with location $\mu$ and scale $\sigma$",
    "lognormal3": r"$\ln(t - \gamma)$ is normal with mean $\mu$ and standard deviation $\sigma$",
    "weibull3": r"the shape is $\beta$, the scale $\eta$ and the threshold $\gamma$",
    **dict.fromkeys(("gumbel-lower", "gumbel-upper"), "the location is $a$ and the scale $b$"),
}
_PHI = r"$\Phi$ is the standard normal distribution."
_LOGNORMAL_TERMS = (
    r"With $z_p$ its quantile, the time within which a share $p$ of repairs finish is $t_p = e^{\mu + z_p \sigma}$. "
    r"The median $e^\mu$ is also called MuAL, and the ratio $e^\sigma$ SigF."
)
_MIXTURE = (
    r"In the lognormal mixture, a share $w_j$ of the repairs follows its own lognormal, with $\mu_j$ and $\sigma_j$:"
    "\n\n"
    r"$$M(t) = \sum_j w_j\,\Phi\left(\frac{\ln t - \mu_j}{\sigma_j}\right), \qquad "
    r"\mathrm{MTTR} = \sum_j w_j\,e^{\mu_j + \sigma_j^2/2}.$$"
    "\n\n"
    rf"{_PHI} The mixture maximises the likelihood $L$ from many starting points. A weak prior, and a floor under each "
    r"$\sigma_j$, keep a component from shrinking onto tied times. Of $k$ = 2 or 3 components, it takes the one with "
    r"the lower $\mathrm{BIC} = (3k - 1) \ln n - 2 \ln L$."
)


def formulas(analysis: RepairAnalysis) -> Blocks:
    """Those of the models that the report uses: its own family, and any mixture that stands in for it."""
    fit = analysis.fit
    if fit.model.family is LOGNORMAL_MIX:
        return Blocks(typeset(_MIXTURE))
    return Blocks(
        typeset(_of_family(fit.model.family)) if analysis.on_model else None,
        typeset(_MIXTURE) if fit.rejected and fit.mixture else None,
    )


def _of_family(family: Family) -> str:
    curve, mean = _FORMULAS[family.name.removesuffix("3")]
    time, shift = (r"(t - \gamma)", r"\gamma + ") if family.has_threshold else ("t", "")
    terms = [_PHI * (r"\Phi" in curve), _LOGNORMAL_TERMS * (family.name == "lognormal")]
    return (
        f"In the {family.label} model, {_SYMBOLS[family.name]}:\n\n"
        rf"$$M(t) = {curve.replace('TIME', time)}, \qquad \mathrm{{MTTR}} = {shift}{mean}.$$"
        f"\n\n{' '.join(filter(None, terms))}"
    ).rstrip()
