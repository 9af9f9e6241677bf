"""Why is this group red?"""
