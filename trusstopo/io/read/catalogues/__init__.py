"""Read tables of sections, as steelmakers and AISC publish them."""
