"""Writes notebooks/examples/fleet.csv: two made-up years of 14 forklift trucks.

Planted in it: the rate of breakdowns doubles steadily, Truck 07 breaks down three times as often as the others,
and in October 2024 Truck 11 waits 13 days for a drive motor. Repairs do not get slower.
"""

from pathlib import Path

import numpy as np
import pandas as pd

START, END = pd.Timestamp("2024-01-01"), pd.Timestamp("2026-01-01")
# For each system, its share of the breakdowns and its median repair in hours.
SYSTEMS = {
    "Hydraulics": (0.24, 5.0),
    "Battery": (0.22, 1.6),
    "Controls": (0.17, 2.4),
    "Tyres": (0.13, 1.4),
    "Mast": (0.10, 6.0),
    "Brakes": (0.09, 3.5),
    "Drive": (0.05, 14.0),
}


def made_up_fleet(seed: int = 7) -> pd.DataFrame:
    random, jobs = np.random.default_rng(seed), []
    for number in range(1, 15):
        truck, count = f"Truck {number:02}", random.poisson(96 if number == 7 else 32)
        starts = START + (np.sqrt(1 + 3 * random.random(count)) - 1) * (END - START)
        systems = random.choice(list(SYSTEMS), count, p=[share for share, _ in SYSTEMS.values()])
        for start, system in zip(starts, systems):
            jobs.append((truck, "Breakdown", system, start, SYSTEMS[system][1] * random.lognormal(0, 0.7)))
        for day in range(7 * (number - 1) + number % 5, 725, 119):
            jobs.append((truck, "Service", "", START + pd.Timedelta(days=day, hours=7), random.uniform(4, 7)))
    jobs.append(("Truck 11", "Breakdown", "Drive", pd.Timestamp("2024-10-08 09:40"), 13 * 24 + 5.5))
    jobs.append(("Truck 03", "Breakdown", "Mast", pd.Timestamp("2025-12-30 14:10"), 100))
    log = pd.DataFrame(jobs, columns=["Truck", "Type", "System", "Start", "End"]).sort_values("Start")
    log["End"] = (log.Start + pd.to_timedelta(log.End, "h")).dt.round("min").where(lambda end: end < END)
    return log.assign(Start=log.Start.dt.round("min"))


if __name__ == "__main__":
    path = Path(__file__).resolve().parent.parent / "notebooks" / "examples" / "fleet.csv"
    made_up_fleet().to_csv(path, index=False, date_format="%Y-%m-%d %H:%M", lineterminator="\n")
