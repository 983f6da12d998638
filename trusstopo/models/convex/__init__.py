"""The convex models, solved to a proven gap: plastic, compliance and implicit."""
