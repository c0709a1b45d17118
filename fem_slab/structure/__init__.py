"""What a slab means, worked out once. Meshes, models and hand methods see this, and never a `Slab`."""
