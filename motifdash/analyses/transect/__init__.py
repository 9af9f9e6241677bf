"""Could monitoring data show the way to instability?"""
