"""ANSI/AISC 360, the Specification for Structural Steel Buildings."""
