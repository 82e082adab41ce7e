# The values of the starter. `maintlib new` adds every other setting, and the help of each.
data: fleet.csv
start: Start
end: End
asset: Truck
assets: 14
planned: Type=Service
by: System
from: 2024-01-01
to: 2025-12-31
as_of: 2026-01-01 00:00
require: [availability>=99%, mttr<=6h]
downtime_cost: 140
currency: EUR
every: month
title: Maintenance review
system: Made-up forklift fleet
theme: theme.yaml
