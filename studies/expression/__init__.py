"""The one expression language: quantities, formula outputs and limits."""
