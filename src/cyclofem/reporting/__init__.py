"""Tables, plots, scenes and result folders, as all analyses write them."""
