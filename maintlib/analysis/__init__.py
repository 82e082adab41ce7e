"""Settings and data to frozen results: what the notebooks, `fit` and `verify` all call."""
