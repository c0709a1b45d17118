"""The proven plate: a lower and an upper bound, with a shear limit or as a thin plate without one."""
