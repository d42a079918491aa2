"""Tests that pool those of the units of a panel."""
