"""What a field does over an area: its means over cells and pixels, its extremes, its mean and its RMS.

All of it comes from syntheses on grids, so it holds for every quantity. It may import quantities and what lies below.
"""
