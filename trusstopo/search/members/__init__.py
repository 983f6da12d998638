"""The search over members, for designs with prices, welded joints or lateral supports."""
