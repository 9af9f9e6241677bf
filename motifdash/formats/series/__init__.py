"""From cells to a time series."""
