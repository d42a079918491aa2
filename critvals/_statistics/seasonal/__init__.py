"""Tests of seasonal unit roots, and of a stable seasonal pattern."""
