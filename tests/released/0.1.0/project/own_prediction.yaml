format_version: 1
kind: prediction
corrective: corrective.csv
preventive: preventive.csv
operating_hours: 6000
notebook: own_prediction.ipynb
