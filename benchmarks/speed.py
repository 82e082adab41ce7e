"""Every speed target, as ratios from one run.

    python benchmarks/speed.py [--only report,batch,...] [--batch 200]

Needs the `bench` extra. The baseline's PDF also needs xelatex.
"""

import argparse
import compileall
import contextlib
import io
import os
import platform
import shutil
import statistics
import sys
import sysconfig
import tempfile
import timeit
import warnings
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pypandoc
import pypdfium2
from timing import Bench, Cost, cost_of, made_up_log, notebook

import maintlib
from maintlib.shipped import NOTEBOOKS

EXAMPLE_B = NOTEBOOKS / "examples" / "ground_electronics.csv"
FURTHER = sorted(file.stem.removeprefix("speed_") for file in Path(__file__).parent.glob("speed_*.py"))
FLOOR = "import pandas, scipy.stats, matplotlib.pyplot"
BASELINE = f"""
import numpy as np
from reliability.Fitters import Fit_Everything
times, counts = np.loadtxt({str(EXAMPLE_B)!r}, delimiter=",", skiprows=1).T
fits = Fit_Everything(failures=np.repeat(times, counts.astype(int)))
"""


line = Bench.row


def small_runs() -> dict[str, Cost]:
    """The best of five, taken in turn. A median would flatter us: the floor often stalls as its kernel stops."""
    commands = {
        "floor": notebook("floor", FLOOR),
        "report": ["maintlib", "report", EXAMPLE_B, "--out", "b"],
        "help": ["maintlib", "--help"],
        "fit": ["maintlib", "fit", EXAMPLE_B],
    }
    rounds = [{name: cost_of(*command) for name, command in commands.items()} for _ in range(6)][1:]
    return {name: min((one[name] for one in rounds), key=lambda cost: cost.seconds) for name in commands}


def report(small: dict[str, Cost]) -> None:
    floor, ours = small["floor"].seconds, small["report"]
    for name, work, most in (("report", "Report on example B", 1.25), ("help", "`--help`", 0.1), ("fit", "`fit`", 0.6)):
        seconds = small[name].seconds
        line(work, f"{seconds:.2f} s, {seconds / floor:.2f} × floor", f"≤ {most} ×", seconds <= most * floor)
    line("Memory of that report", f"{max(ours.memory):.0f} MB", "< 500 MB", max(ours.memory) < 500)
    formats = ["html", "pdf"] if shutil.which("xelatex") else ["html"]
    steps = [
        notebook("usual", BASELINE),
        *(["jupyter", "nbconvert", "--to", kind, "usual-run.ipynb"] for kind in formats),
    ]
    usual = min(sum(cost_of(*step).seconds for step in steps) for _ in range(2))
    work = "Against the baseline" + ("" if "pdf" in formats else " (HTML only: no xelatex)")
    line(work, f"{usual:.1f} s, so {usual / ours.seconds:.1f} × faster", "≥ 4 ×", usual >= 4 * ours.seconds)


def rivals(name: str, times: np.ndarray, is_open: np.ndarray) -> dict[str, object]:
    import lifelines
    import surpyval
    from reliability import Fitters
    from scipy import stats

    theirs = {
        "weibull": (Fitters.Fit_Weibull_2P, surpyval.Weibull, lifelines.WeibullFitter, stats.weibull_min),
        "lognormal": (Fitters.Fit_Lognormal_2P, surpyval.LogNormal, lifelines.LogNormalFitter, stats.lognorm),
    }[name]
    quiet = {"show_probability_plot": False, "print_results": False}
    return {
        "reliability": lambda: theirs[0](failures=times[~is_open], right_censored=times[is_open], **quiet),
        "surpyval": lambda: theirs[1].fit(times, is_open.astype(int)),
        "lifelines": lambda: theirs[2]().fit(times, ~is_open),
        "scipy": lambda: theirs[3].fit(stats.CensoredData.right_censored(times, is_open), floc=0),
    }


def fits(small: dict[str, Cost]) -> None:
    warnings.simplefilter("ignore")
    random = np.random.default_rng(1)
    for name in ("weibull", "lognormal"):
        for size, least in ((50, 20), (100_000, 10)):
            draws = 3 * random.weibull(1.5, (2, size)) if name == "weibull" else random.lognormal(1, 0.8, (2, size))
            times, is_open = np.minimum(draws[0], 1.8 * draws[1]), draws[0] > 1.8 * draws[1]
            best = {}
            with contextlib.redirect_stdout(io.StringIO()):
                for rival, fit in rivals(name, times, is_open).items():
                    best[rival] = min(timeit.repeat(fit, number=1, repeat=15 if size == 50 else 2))
            ours = min(timeit.repeat(lambda: maintlib.fit(times, name, open=is_open), number=1, repeat=15))  # noqa: B023
            rival = min(best, key=best.get)
            measured = f"{1000 * ours:.2f} ms, {best[rival] / ours:.0f} × faster than {rival}"
            line(f"{name.title()} fit, censored, n = {size:,}", measured, f"≥ {least} ×", best[rival] >= least * ours)


def rows(small: dict[str, Cost]) -> None:
    flags = ["--start", "Start", "--end", "End", "--out", "large"]
    tenth, whole = (cost_of("maintlib", "report", made_up_log("large.csv", n, 500), *flags) for n in (10**5, 10**6))
    ratio, peak = whole.seconds / small["report"].seconds, max(whole.memory)
    line("Report on 1,000,000 rows", f"{whole.seconds:.1f} s, {ratio:.1f} × example B", "≤ 4 ×", ratio <= 4)
    line("Its memory", f"{peak:,.0f} MB", "< 1,500 MB", peak < 1500)
    pdf = Path("large/report.pdf")
    size = pdf.stat().st_size / 1e6
    line("Its PDF", f"{size:.2f} MB, {len(pypdfium2.PdfDocument(pdf))} pages", "< 2 MB", size < 2)
    growth = whole.seconds / tenth.seconds, peak / max(tenth.memory)
    line("Ten times the rows", f"{growth[0]:.1f} × the time, {growth[1]:.1f} × the memory", "≤ 12 ×", max(growth) <= 12)
    seconds = timeit.timeit(lambda: maintlib.read_repair_times("large.csv", start="Start", end="End"), number=1)
    line("Reading those rows", f"{seconds:.1f} s", "about 5 s", seconds < 5.5)


def batch(small: dict[str, Cost], size: int) -> None:
    data = made_up_log("fleet.csv", 40 * size, size)
    cost = cost_of("maintlib", "batch", data, "--each", "Asset", "--jobs", 2, "--out", "fleet")
    ratio = cost.seconds / size / small["floor"].seconds
    line(
        f"Batch of {size}, two workers",
        f"{cost.seconds / size:.2f} s each, {ratio:.2f} × floor",
        "≤ 0.22 ×",
        ratio <= 0.22,
    )
    early, late = (statistics.median(np.array_split(cost.memory, 4)[i]) for i in (1, 3))
    line("Its memory, second and last quarter", f"{early:,.0f} MB, {late:,.0f} MB", "flat", late < 1.1 * early)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default=",".join(["report", "fits", "rows", "batch", *FURTHER]))
    parser.add_argument("--batch", type=int, default=200)
    options = parser.parse_args()
    if find_spec("rfc3987_syntax"):
        raise SystemExit(
            "JupyterLab's rfc3987-syntax adds a second to the floor, which would flatter us. Use make bench."
        )
    compileall.compile_dir(Path(maintlib.__file__).parent, quiet=1)
    tools = [sysconfig.get_path("scripts"), str(Path(pypandoc.__file__).parent / "files")]
    os.environ["PATH"] = os.pathsep.join([*tools, os.environ["PATH"]])
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {sys.version.split()[0]}\n")
    print("| Work | Measured | Target | Result |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        small = small_runs()
        line("The floor", f"{small['floor'].seconds:.2f} s", "", None)
        steps = {"report": report, "fits": fits, "rows": rows}
        for name in options.only.split(","):
            if name in FURTHER:
                import_module(f"speed_{name}").measure(Bench(Path(scratch), small["floor"].seconds))
            else:
                batch(small, options.batch) if name == "batch" else steps[name](small)


if __name__ == "__main__":
    main()
