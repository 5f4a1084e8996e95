"""Integral formulas of physical geodesy, by direct quadrature or FFT."""
