"""What plastic theory takes for granted, and whether the slab carries its loads."""
