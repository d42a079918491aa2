"""Tests of a panel: its units from users' tables, their tests, the notes and the bootstrap."""
