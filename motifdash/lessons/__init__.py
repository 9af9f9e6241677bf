"""Guided lessons: data files that set a scenario and read their outcome from the live computation."""
