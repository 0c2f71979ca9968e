"""The preemptive linear program over feasible sets (Mingozzi et al. 1998; Brucker and Knust 2000).

Floats only ever suggest weights. What those prove is worked out in whole numbers.
"""
