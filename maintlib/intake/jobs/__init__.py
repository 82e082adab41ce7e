"""Step 3, for a log: rows to jobs, with a fate for each row."""
