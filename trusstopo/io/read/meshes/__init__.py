"""Each mesh format has a reader. What affects the geometry is read or else refused by name."""
