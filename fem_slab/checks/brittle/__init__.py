"""One-way shear and punching, which fail without yielding."""
