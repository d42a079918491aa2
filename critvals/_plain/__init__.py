"""Each statistic as a plain NumPy computation on data, written independently of its kernel.

A plain form takes the data as a matrix with one column a variable, then the user's options as
keywords. It returns the statistic and the parameters of its law.
"""
