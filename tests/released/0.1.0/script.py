"""Calls every name in the Python page of the 0.1.0 manual. It runs in the starter folder."""

import pandas as pd
from matplotlib.figure import Figure

import maintlib

assert {"Estimate", "InputError", "Lognormal", "RepairTimes", "analyse"} <= set(maintlib.__all__)
assert {"figure", "fit", "predict", "read_repair_times", "table"} <= set(maintlib.__all__)

fit = maintlib.fit([30, 37, 53, 58, 74, 99, 114, 140, 258], distribution="lognormal")
estimates = [fit.percentile(95, confidence=0.9), fit.mttr(), fit.maintainability(120)]
assert all(isinstance(one, maintlib.Estimate) for one in estimates)
found = {
    "parameters": list(fit.parameters.values()),
    "estimates": [side for one in estimates for side in (one.value, one.lower, one.upper)],
    "shape": [fit.mean, fit.median, fit.mode, fit.sd, float(fit.density(60)), float(fit.repair_rate(60))],
    "quality": [fit.r_squared, fit.pve, fit.aicc, fit.goodness.anderson_darling, fit.degenerate, fit.rejected],
    "open": maintlib.fit([2, 3, 5, 8], "weibull", counts=[1, 4, 2, 9], open=[False, False, False, True]).mean,
    "ranges": maintlib.fit([0, 1, 2, 4], upper=[1, 2, 4, 8], counts=[6, 14, 17, 9]).mean,
    "method": maintlib.fit([30, 37, 53, 58, 74], "weibull", "rrx").mean,
}
try:
    maintlib.fit([])
except maintlib.InputError:
    found["refuses"] = True

repairs = maintlib.read_repair_times("repairs.csv", time="Active repair (h)", by="Machine")
assert isinstance(repairs, maintlib.RepairTimes)
analysis = maintlib.analyse(repairs, require=["mttr<=2.5h"], dist="best")
assert analysis.mttr.lower < analysis.mttr.value < analysis.mttr.upper
assert analysis.verdicts[0].verdict in ("met", "not met", "not shown")
assert analysis.results()["basis"] in ("model", "distribution-free")
frame = pd.read_csv("repairs.csv", skiprows=1)
for data in (frame, ["repairs.csv"]):
    times = maintlib.read_repair_times(data, time="Active repair (h)")
    found[type(data).__name__] = [times.rows, maintlib.fit(times).mean]

prediction = maintlib.predict("corrective.csv", preventive="preventive.csv", operating_hours=6000)
found["prediction"] = [prediction.measures["mttr"], "mmd" in prediction.omitted]

form = maintlib.Lognormal.from_mean_sd(97.78, 74.77)
found["form"] = [form.mu, form.sigma, form.median, form.sigf]

drawn = Figure()
drawn.add_subplot().plot([1, 2])
found["shown"] = [
    "Spares held" in repr(maintlib.table(frame.head(2), "Spares held", "spares", digits=2, note="Made up.")),
    "Stock level" in repr(maintlib.figure(drawn, "Stock level", "stock", alt="A line")),
]
