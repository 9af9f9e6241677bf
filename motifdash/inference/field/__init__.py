"""From a field series to a Jacobian, with its uncertainty, its checks and its verdicts."""
