"""How often each one-sided 90% bound of a named model holds, on made-up samples from a known model.

python benchmarks/bound_coverage.py [--repeats 6000] [--out docs/coverage.md]
"""

import argparse
import itertools
import os
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from scipy import stats

import maintlib

TRUTHS = {
    "lognormal": stats.lognorm(0.8, scale=2),
    "weibull": stats.weibull_min(1.5, scale=3),
    "exponential": stats.expon(scale=3),
    "normal": stats.norm(20, 3),
    "gamma": stats.gamma(2, scale=1.5),
    "loglogistic": stats.fisk(3, scale=2),
    "gumbel-lower": stats.gumbel_l(40, 2),
    "gumbel-upper": stats.gumbel_r(10, 2),
    "lognormal3": stats.lognorm(0.8, loc=2, scale=2),
    "weibull3": stats.weibull_min(2, loc=2, scale=3),
}
SIZES = (5, 9, 20, 50, 200)
OPEN_SHARE = 0.3


def cases() -> list[tuple[str, str, int, str]]:
    found = []
    for name, size in itertools.product(TRUTHS, SIZES):
        if name.endswith("3"):
            found += [(name, "mle", size, "none")] * (size >= 20)
            continue
        methods = ["mle", "rrx", "rry"] + ["moments"] * (name in ("lognormal", "normal"))
        # Gamma lines borrow the bounds of maximum likelihood.
        methods = methods[:1] if name == "gamma" else methods
        found += [(name, method, size, "none") for method in methods]
        found.append((name, "mle", size, "random"))
        if name in ("lognormal", "weibull") and size >= 20:
            found += [(name, "mle", size, "fixed"), (name, "rrx", size, "random")]
    return sorted(found, key=lambda case: (case[3] != "none", list(TRUTHS).index(case[0]), case[1], case[3]))


def measure(case: tuple[str, str, int, str], repeats: int) -> tuple[int, list[float]]:
    name, method, size, censoring = case
    truth, random = TRUTHS[name], np.random.default_rng([size, list(TRUTHS).index(name), 338])
    if censoring != "none" or name.endswith("3"):
        repeats //= 6 if name == "gamma" or name.endswith("3") else 3
    targets = np.array([truth.mean(), truth.median(), truth.ppf(0.95)])
    samples = truth.rvs((repeats, size), random_state=random)
    # A cut at this power of a uniform rank leaves the stated share open, on average.
    ranks = random.random(samples.shape) ** (OPEN_SHARE / (1 - OPEN_SHARE))
    cuts = {"none": np.inf, "fixed": truth.ppf(1 - OPEN_SHARE), "random": truth.ppf(ranks)}[censoring]
    held = []
    for times, is_open in zip(np.minimum(samples, cuts), samples > cuts):
        try:
            fit = maintlib.fit(times, name, method, open=is_open)
            found = fit.mttr(), fit.percentile(50), fit.percentile(95)
        except maintlib.InputError:
            continue
        # A bound that is unavailable claims nothing, so it holds.
        held.append(
            [
                side
                for one, target in zip(found, targets)
                for side in (one.lower is None or one.lower <= target, one.upper is None or one.upper >= target)
            ]
        )
    return len(held), list(100 * np.mean(held, axis=0))


def tolerance(case: tuple[str, str, int, str]) -> float | None:
    name, _, size, censoring = case
    if name.endswith("3") or (censoring != "none" and size < 20):
        return None
    return 1.5 if censoring == "none" else 3.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=6000)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--only", default="", help="one family")
    parser.add_argument("--open-up-to", type=int, metavar="SIZE", help="only samples with open jobs, up to this size")
    parser.add_argument("--out", type=Path, help="a page in which the rows that were measured are replaced")
    options = parser.parse_args()
    chosen = [case for case in cases() if options.only in ("", case[0])]
    if options.open_up_to:
        chosen = [case for case in chosen if case[3] != "none" and case[2] <= options.open_up_to]
    lines = [
        "| Family | Estimator | Size | Open jobs | Samples | MTTR lower | MTTR upper | Median lower "
        "| Median upper | 95% time lower | 95% time upper | Target |",
        "|---|---|--:|---|--:|--:|--:|--:|--:|--:|--:|---|",
    ]
    with ProcessPoolExecutor(options.jobs) as pool:
        for case, (count, rates) in zip(chosen, pool.map(measure, chosen, itertools.repeat(options.repeats))):
            allowed = tolerance(case)
            missed = [allowed is not None and round(abs(rate - 90), 1) > allowed for rate in rates]
            cells = [f"**{rate:.1f}**" if miss else f"{rate:.1f}" for rate, miss in zip(rates, missed)]
            verdict = "none set" if allowed is None else "**missed**" if any(missed) else "met"
            lines.append("| " + " | ".join(map(str, [*case, count, *cells, verdict])) + " |")
            print(lines[-1], flush=True)
    if options.out:
        opening, table = options.out.read_text(encoding="utf-8").split("| Family |")
        rows = {tuple(line.split("|")[:5]): line for line in [*f"| Family |{table}".splitlines(), *lines]}
        options.out.write_text(opening + "\n".join(rows.values()) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
