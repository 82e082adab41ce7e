# The values of the starter. `maintlib new` adds every other setting, and the help of each.
plan: agreed_plan.json
data_sheet: timed_tasks.csv
title: Maintainability demonstration report
theme: theme.yaml
