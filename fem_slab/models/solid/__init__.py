"""The three-layer solid at collapse."""
