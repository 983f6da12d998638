"""Turn problem files, tables and meshes into a ground structure."""
