"""Prediction measures, availability and cost. No input or output."""
