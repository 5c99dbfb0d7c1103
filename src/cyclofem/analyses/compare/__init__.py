"""`cyclofem compare`: models and external results against a reference model."""
