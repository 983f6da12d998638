"""The programs in areas and displacements: model 2, and the thesis's own form of model 1."""
