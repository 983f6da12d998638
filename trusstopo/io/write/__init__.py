"""These modules write a solution as tables, pictures, VTK, CAD files and a report."""
