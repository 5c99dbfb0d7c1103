"""`cyclofem rate`: the rating of the contact stress."""
