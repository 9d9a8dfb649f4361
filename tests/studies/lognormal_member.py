"""A study whose β has a closed form, without its `[analysis]`."""

STUDY = """
[variables]
size = 1.5
R = { dist = "lognormal", mean = 1.0, cov = 0.1 }
S = { dist = "lognormal", mean = 1.0, cov = 0.2 }
[model]
kind = "formula"
outputs.margin = "size * R - S"
[limits]
failure = "margin < 0"
"""
