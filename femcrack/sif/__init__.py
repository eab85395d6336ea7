"""K from a finite-element solution, with its error estimate."""

NUMERICS_VERSION = 18
"""Raise it with any change that moves a result, so that cached ones are not reused."""
