"""The default engine: several sets of coefficients summed against one column recursion, a latitude in each lane.

plan.py chooses the sets that the wanted components need, and rings.py lays the latitudes out in lanes. For one
order at a time, columns.py forms the sets and lumping.py sums them over the degrees, by the loops of recursions.py.
combining.py turns those lumped coefficients into components. grids.py and points.py share out the work, and
thinning.py spares a dense grid most of its rows.
"""
