"""The page of `revet open`. Nothing here is public.

The page holds the study's text, and sends it with each request. The server keeps no draft.
"""
