"""One module for each part of the page: its layout, and the slots that fill it."""
