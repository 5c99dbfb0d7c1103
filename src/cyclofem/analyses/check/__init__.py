"""`cyclofem check`: all that can be said of a drive before it is meshed."""
