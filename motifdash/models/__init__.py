"""Dynamics on a web: Jacobians, spectra, dispersal and simulation."""
