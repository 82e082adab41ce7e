format_version: 1
title: 'Worked example: nine repair times'
notebook: nine_repairs.ipynb
data: nine_repairs.csv
dist: lognormal
