"""Tests of one series whose null is stationarity."""
