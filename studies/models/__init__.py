"""One module or package for each `model.kind`, and nothing else."""
