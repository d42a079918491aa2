"""Users' own statistics: from a function to a law, a test on data and a table."""
