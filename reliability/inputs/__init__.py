"""Random inputs: their distributions, their dependence and their random numbers."""
