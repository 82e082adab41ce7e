format_version: 1
kind: prediction
title: 'Worked example: a made-up radar'
notebook: radar.ipynb
corrective: radar_corrective.csv
preventive: radar_preventive.csv
operating_hours: 6000
flight_percent: 80
isolation_group: 2
require: [mttr<=45min, mmax95<=4h, isolation_group_percent>=85%]
downtime_cost: 2000
labour_cost: 90
currency: EUR
