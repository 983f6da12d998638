"""Eurocode 3. Clause numbers are those of EN 1993-1-1:2005, unless another part is named."""
