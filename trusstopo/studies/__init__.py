"""Design studies: one problem solved over ranges of its values."""
