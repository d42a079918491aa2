"""Each statistic as a plain NumPy computation on data, written independently of its kernel.

A plain form takes the data as a matrix with one column a variable, and the checked options and
parameters. It returns the statistic.
"""
