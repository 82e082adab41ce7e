# The values of the starter. `maintlib new` adds every other setting, and the help of each.
require: [mttr<=100min, mmax95<=6h]
consumer_risk: 0.1
producer_risk: 0.1
parts: corrective.csv
scatter: 0.4
seed: 1
title: Maintainability demonstration plan
system: Made-up radar
concept: Faults are found by built-in test and mended on site, by exchanging the failed item.
theme: theme.yaml
