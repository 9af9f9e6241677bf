"""What all analyses share: their options, their sources, a model with its draws, and the form of a result."""
