format_version: 1
kind: prediction
title: 'A made-up radar: prediction against the field'
corrective: radar_field_corrective.csv
preventive: radar_field_preventive.csv
tasks: radar_standard_times.csv
scatter: 0.5
field: radar_field_log.csv
field_match: [PSU=Power supply]
operating_hours: 6000
flight_percent: 80
isolation_group: 2
require: [mttr<=1h, mmax95<=3h, M(2h)>=85%]
scope: >-
  The radar, its standard times and its log are all made up. The log stands for two years of a fleet in which
  amplifier repairs take 45% longer than predicted, and drive motors fail four times as often.
