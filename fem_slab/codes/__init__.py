"""Resistances by the design codes and by the shear crack theory, each behind the same interface."""
