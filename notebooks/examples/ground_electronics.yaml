format_version: 1
title: 'Worked example: a ground electronic system'
notebook: ground_electronics.ipynb
theme: formal
data: ground_electronics.csv
dist: lognormal
at: [1, 2, 5, 10, 20]
