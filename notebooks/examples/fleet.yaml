format_version: 1
kind: review
title: Two-year review of a forklift fleet
system: Demonstration on made-up data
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
