"""Families, estimators, bounds and fit tests. Arrays in, dataclasses out."""
