# The values of the starter. `maintlib new` adds every other setting, and the help of each.
data: repairs.csv
time: Active repair (h)
status: Status
open: Open
by: Machine
require: [mttr<=2.5h, M(4h)>=80%]
confidence: 0.9
period: 365d
downtime_cost: 1800
labour_cost: 65
currency: EUR
title: Maintainability report
system: Made-up bottling line
number: MR-001
revisions: [{revision: A, description: First issue}]
draft: true
scope: This report covers one year of **made-up** work orders.
theme: theme.yaml
format: [pdf, html]
