"""Problem files, tables and meshes, turned into a ground structure."""
