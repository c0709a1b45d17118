"""Choosing the steel: the least by strength reduction, and then what passes the slab's assessment."""
