"""Whether a slab passes."""
