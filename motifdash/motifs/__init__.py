"""Motifs: where they are, how reactive, and how often they lead."""
