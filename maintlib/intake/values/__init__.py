"""Step 2: cells to numbers, durations and timestamps."""
