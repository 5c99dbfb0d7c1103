"""`cyclofem run`: all models, and each analysis that the case has a table for."""
