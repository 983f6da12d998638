"""Design studies: one problem solved over ranges of its values."""

from trusstopo.studies.runner import study

__all__ = ["study"]
