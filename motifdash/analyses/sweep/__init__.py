"""How far can it be pushed?"""
