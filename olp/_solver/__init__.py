"""Linear programs with few rows and many columns. The ways in are `routes.solve` and `Resolver`.

program      the arrays, and the rule that picks one price where many are optimal
ragged       the same, where a few arrivals have far more options than the rest
routes       which method to try first, and the certificate that every answer must pass
textbook     the dual simplex method at its plainest, for small programs with no ties
sorting      sorting alone, for bids that each want the same of one resource
sifting      settle the clear arrivals, and solve for the doubtful ones
simplex      the dual simplex method with options, ties and a start from guessed prices
highs        the same answer from HiGHS, for the shapes that suit it
arrivals     the arrivals of a program that grows
resolving    that program, solved again and again
tableau      the arrays that it keeps between solves
compiled     the dual simplex method for that, in loops for Numba
"""
