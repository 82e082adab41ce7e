"""Step 3, for a parts list: rows to a system model."""
