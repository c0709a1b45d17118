"""The MITC7 plate: an estimate from above, which can also arch and follow the load–deflection curve."""
