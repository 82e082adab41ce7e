"""Files to validated values. The only code that knows about columns."""
