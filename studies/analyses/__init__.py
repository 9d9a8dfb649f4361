"""One module or package for each `analysis.kind`, and nothing else."""
