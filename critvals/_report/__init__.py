"""Results as data, and their reports as text, LaTeX and plots."""
