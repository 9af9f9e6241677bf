"""From cells or graph files to a web, with whatever was measured on it."""
