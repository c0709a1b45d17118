"""The calculation report: one page that a checking engineer can follow and print."""
