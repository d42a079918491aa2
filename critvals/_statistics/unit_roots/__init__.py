"""Tests of one series whose null is a unit root or a random walk."""
