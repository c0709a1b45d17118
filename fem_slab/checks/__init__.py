"""Pure functions from forces and sections to findings, and the verdict on them. None starts a solve."""
