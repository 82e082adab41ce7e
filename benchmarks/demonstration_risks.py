"""How often a demonstration errs, from the plan's file and a typed sheet to the decision.

Usage: python benchmarks/demonstration_risks.py [RUNS]. It prints the table of docs/demonstration.md.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import stats

import maintlib
from maintlib.analysis.results import as_json

SIGMA = 0.6
TIMES = stats.lognorm(SIGMA)
# The settings, then the median of a system at the limit and of one at the design value.
CASES = [
    ({"require": "M(60min)>=90%", "design": "98%"}, 60 / TIMES.ppf(0.9), 60 / TIMES.ppf(0.98)),
    ({"require": "mmax95<=90min", "design": "60min"}, 90 / TIMES.ppf(0.95), 60 / TIMES.ppf(0.95)),
    ({"require": "mttr<=60min", "design": "40min"}, 60 / TIMES.mean(), 40 / TIMES.mean()),
    ({"require": "mttr<=60min", "design": "40min", "rule": "normal"}, 60 / TIMES.mean(), 40 / TIMES.mean()),
]


def share_accepted(folder: Path, samples: np.ndarray) -> float:
    sheet, accepted = folder / "sheet.csv", 0
    for times in samples:
        sheet.write_text("Task,Time (min)\n" + "".join(f"{task},{time:.2f}\n" for task, time in enumerate(times, 1)))
        accepted += maintlib.demonstrate(folder, sheet).decision == "accepted"
    return accepted / len(samples)


def main(runs: int) -> None:
    random = np.random.default_rng(1)
    print("| Requirement | Design | Tasks | Consumer's risk, stated | Found | Producer's risk, stated | Found |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for settings, *medians in CASES:
        plan = maintlib.plan(**settings, sigma=SIGMA, producer_risk=0.2)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "results.json").write_text(as_json(plan.results()), "utf-8")
            at_limit, at_design = (
                share_accepted(Path(folder), median * TIMES.rvs((runs, plan.tasks), random)) for median in medians
            )
        name = f"`{settings['require']}`" + (", normal rule" if "rule" in settings else "")
        risks = (plan.tests[0].consumer_risk, at_limit, plan.tests[0].producer_risk, 1 - at_design)
        print(f"| {name} | {settings['design']} | {plan.tasks} | {' | '.join(f'{risk:.1%}' for risk in risks)} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 2500)
