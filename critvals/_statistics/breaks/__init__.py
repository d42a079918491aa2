"""Tests for structural change in a regression."""
