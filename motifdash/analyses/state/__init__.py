"""What does one state of a web, or any Jacobian, do to a shock?"""
