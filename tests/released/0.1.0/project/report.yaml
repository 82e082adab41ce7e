# yaml-language-server: $schema=report.schema.json
# Build with: maintlib build report.yaml
# Each flag of `maintlib report` is a key here, with _ for -. Paths start from this file.
format_version: 1

# The data. repairs.csv is made up: replace it with your export.
data: repairs.csv
time: Active repair (h)         # or timestamps, with start: and end:
# unit: h                       # if the file does not say
status: Status                  # the column that marks unfinished jobs,
open: Open                      # and its value for them
by: Machine
# where: [Machine=Filler]
# exclude: ['91=planned rebuild, booked as a repair']

# The questions
require:
  - mttr<=2.5h
  - M(4h)>=80%
confidence: 0.9
# dist: best
# percentile: [97.5]

# Availability and cost
period: 365d                    # the time that the log covers; or event_rate, or mtbf
downtime_cost: 1800
labour_cost: 65
currency: EUR

# Document control. An empty field is left out.
title: Maintainability report
customer:
system: Made-up bottling line
contract:
number: MR-001
# date: 2026-01-31              # default: today
revisions:
  - revision: A
    description: First issue
prepared_by:
reviewed_by:
approved_by:
marking:
draft: true

# Your own words, in Markdown. Refer to a figure or table as @fig:probability or @tbl:percentiles.
scope: |
  This report covers one year of **made-up** work orders.
assumptions:
conclusions:
recommendations:

# The output
theme: theme.yaml               # or modern, or formal
format: [pdf, html]             # also docx, xlsx
# omit: [simulators, candidates]
# notebook: analysis.ipynb      # your own copy of the notebook; its code is run
