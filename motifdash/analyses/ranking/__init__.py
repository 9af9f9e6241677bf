"""Which species matter?"""
