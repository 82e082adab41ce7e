format_version: 1
theme: brand/theme.yaml
title: Annual maintainability review
customer: Imaginary Bottling Company (fictional)
system: Bottling line 2 (made-up data)
contract: EX-0000
number: NSC-MR-001
revisions:
  - {revision: A, date: 2026-01-12, description: Draft for comment, by: Reliability engineer}
  - {revision: B, date: 2026-01-26, description: Filler rebuild excluded; issued, by: Reliability engineer}
prepared_by: Reliability engineer
reviewed_by: Principal engineer
approved_by: Technical director
marking: Fictional example
data: demonstration.csv
time: Active repair (h)
status: Status
open: Open
by: Machine
exclude: ['91=planned rebuild, booked as a repair']
require: [mttr<=2.5h, mmax95<=7h]
period: 365d
goal: 1.5h
downtime_cost: 1800
labour_cost: 65
crew: 2
currency: EUR
omit: [simulators]
scope: |
  This review covers the corrective work orders of bottling line 2 in 2025. It tests the two
  repair-time requirements of the service contract, which apply to **active repair** only.
assumptions: |
  - Technicians booked their time to the nearest tenth of an hour.
  - A work order booked at zero was a reset, and not a repair.
conclusions: |
  Both requirements of the contract are met. The filler causes the most downtime
  (@fig:group-pareto), and waiting adds markedly to the time that the line stands still
  (@tbl:phases).
recommendations: |
  1. Hold the filler's common spares at the line.
  2. Review the filler's repair procedures first.
  3. Book resets under their own code, so that no repair is recorded as zero.
