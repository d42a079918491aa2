"""One module a file format, each from bytes to a Sheet."""
