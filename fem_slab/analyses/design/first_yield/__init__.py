"""The least steel that keeps the elastic solid from yielding anywhere."""
