"""`make bench-compare`: is the working tree slower or worse than a revision?"""
