"""Interior-point methods for any smooth problem, built from shared parts."""
