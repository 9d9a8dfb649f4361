"""How batches reach threads, processes and a cluster, and how their answers are kept."""
