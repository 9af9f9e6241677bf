"""Would my survey see it?"""
