"""From a sample to a result: the fit, the method that gives its law, and the notes."""
