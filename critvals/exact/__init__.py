"""Exact laws of quadratic forms in normal variables, and of their ratios. Internal."""
