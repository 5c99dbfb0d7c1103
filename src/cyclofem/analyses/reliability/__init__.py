"""`cyclofem reliability`: the survival under tolerances."""
