format_version: 1
kind: plan
title: 'Demonstration plan: a made-up radar'
system: Made-up radar
parts: radar_corrective.csv
scatter: 0.4
isolation_group: 2
require: [mttr<=100min, mmax95<=6h, isolation_group_percent>=65%]
seed: 2026
concept: Faults are found by built-in test and mended on site, by exchanging the failed item.
levels: The test covers on-site maintenance only. Items that are removed go to the depot, which is outside it.
skills: One to three technicians, as each task calls for, who have passed the operator's maintenance course.
conditions:
  - The radar is installed as for service, and is working before each fault is inserted.
  - The manuals, tools and spares are those that will be delivered, and are at hand.
