"""Each result in words and tables. A module's `summary(result)` is that result's `summary()`."""
