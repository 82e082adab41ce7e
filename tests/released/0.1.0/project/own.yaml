format_version: 1
data: repairs.csv
time: Active repair (h)
status: Status
open: Open
require: [mttr<=2.5h]
number: MR-002
notebook: analysis.ipynb
theme: house.yaml
omit: [simulators, candidates]
