"""Each code's rules for a slab in service: its stiffness once it has cracked, and its limits."""
