"""What a lasting change does to a web, and which species and parameters matter for that."""
