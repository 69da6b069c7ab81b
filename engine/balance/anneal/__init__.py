"""The compiled search: simulated annealing over the whole trip, which takes a few stays out and puts them back.

Every state obeys the rules of geometry, support, crush and access. Only the weight limits may be broken, at a price
for each leg that rises while the leg is illegal.
"""
