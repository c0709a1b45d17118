"""One assessment of a slab: its combinations, brackets, elastic forces, findings and verdict."""
