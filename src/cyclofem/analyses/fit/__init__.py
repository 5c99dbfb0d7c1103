"""`cyclofem fit`: the drive that a measured or drawn profile belongs to."""
