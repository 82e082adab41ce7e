# yaml-language-server: $schema=report.schema.json
# Build with: maintlib build prediction.yaml
# Each flag of `maintlib predict` is a key here. Document control is as in report.yaml.
format_version: 1
kind: prediction

corrective: corrective.csv      # a made-up radar: replace both files
preventive: preventive.csv
operating_hours: 6000
logistic_delay: 20min
ambiguity: entered              # or together, or sequential
require: [mttr<=1h]

title: Maintainability prediction
system: Made-up radar
theme: theme.yaml
