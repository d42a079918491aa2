"""Several tests at once: in a sequence, over columns, or over windows."""
