format_version: 1
title: Repair times of a bottling line
system: Demonstration on made-up data
data: demonstration.csv
time: Active repair (h)
status: Status
open: Open
by: Machine
require: [mttr<=2.5h, mmax95<=6h, M(2h)>=75%]
period: 365d
goal: 1.5h
downtime_cost: 1800
labour_cost: 65
crew: 2
currency: EUR
