"""Run a notebook, export it and write the folder. Knows nothing of repairs."""
