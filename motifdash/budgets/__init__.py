"""From what was measured on a web to who turns over how fast, and who loses how much to whom."""
