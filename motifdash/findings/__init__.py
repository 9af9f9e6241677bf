"""Finished results as frozen values, and the sentences that are made from them."""
