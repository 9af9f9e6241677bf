"""From time series back to Jacobians."""
