"""Where do shocks grow, whatever the unmeasured parameters are?"""
