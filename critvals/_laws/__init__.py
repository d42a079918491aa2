"""Probability laws: the numbers behind a Distribution."""
