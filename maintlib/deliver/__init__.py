"""Whole jobs: a report, a batch, a verification, a starter project."""
