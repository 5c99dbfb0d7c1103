"""`cyclofem sweep`: one model over the period of the drive."""
