"""Many scattered points at the price of a few grids: the series is summed on a fine grid, and interpolated.

evaluation.py is the way in. shell.py gives the points a latitude and a height, and planning.py divides them into
patches that repay a grid and a rest that does not. patches.py sums a patch's grid with the tuned kernel, on the rows
and columns of lattice.py and the levels of layers.py. gathering.py interpolates, with the weights of stencils.py.
"""
