format_version: 1
kind: prediction
title: 'Worked example: a machine with three subsystems'
notebook: three_subsystems.ipynb
corrective: three_subsystems.csv
model: exponential
at: [1, 2, 5, 10]
administrative_delay: 12min
logistic_delay: 20min
