"""The routing sets of Moura and Oliveira, and the method of Vega-Mejía et al. as a baseline."""
