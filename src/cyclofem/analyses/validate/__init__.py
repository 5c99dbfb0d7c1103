"""`cyclofem validate`: the validation suite."""
