"""Who gains and who loses under a lasting change, or a plan?"""
