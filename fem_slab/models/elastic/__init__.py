"""The linear elastic plate and solid."""
