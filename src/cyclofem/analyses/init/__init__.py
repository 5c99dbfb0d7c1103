"""`cyclofem init --from`: a case from a drawing."""
