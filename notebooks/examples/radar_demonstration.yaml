format_version: 1
kind: demonstration
title: 'Demonstration report: a made-up radar'
plan: radar_plan.json
data_sheet: radar_timed_tasks.csv
scope: The radar and its times are made up, to show the form of the report.
