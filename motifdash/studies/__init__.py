"""Sampled work, cut into short chunks whose results do not depend on who runs them."""
