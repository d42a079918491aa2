"""The checks behind `make validate`."""
