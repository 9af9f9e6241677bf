"""Estimators of a Jacobian from plain samples of a process, and the simulated samples of a transect."""
