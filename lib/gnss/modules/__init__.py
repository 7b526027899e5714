"""One driver for each family of modules."""
