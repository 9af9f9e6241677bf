"""What changed from one web to another?"""
