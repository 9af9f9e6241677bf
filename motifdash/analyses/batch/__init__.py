"""Is a small group to blame, in each of many webs?"""
