"""`cyclofem solve`: one model at one crank angle."""
