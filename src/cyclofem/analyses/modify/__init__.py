"""`cyclofem modify`: the search for profile modifications."""
