"""Tests of relations between integrated series."""
