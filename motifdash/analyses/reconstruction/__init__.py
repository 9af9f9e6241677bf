"""What does a time series say about its Jacobian?"""
