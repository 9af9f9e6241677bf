"""Speed and statistical benchmarks. Each function yields lines of a report."""
