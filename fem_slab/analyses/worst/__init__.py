"""The combination that governs, and the worst places for the loads that move."""
