"""Ways to draw stable states of a web, and what such draws are worth."""
