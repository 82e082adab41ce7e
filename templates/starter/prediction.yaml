# The values of the starter. `maintlib new` adds every other setting, and the help of each.
corrective: corrective.csv
preventive: preventive.csv
operating_hours: 6000
logistic_delay: 20min
ambiguity: entered
require: [mttr<=1h]
title: Maintainability prediction
system: Made-up radar
theme: theme.yaml
