"""The version of revet."""

VERSION = "0.1.0"
