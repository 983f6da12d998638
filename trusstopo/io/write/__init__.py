"""A solution as tables, pictures, VTK, CAD and a report."""
