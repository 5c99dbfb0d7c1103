"""Kinds of drive that look like ours and are not modelled, as messages name them."""

TWO_TOOTH = "a drive with a two-tooth difference (two teeth fewer or more than pins), which is not modelled"
COMPOUND = "a compound (two-stage) cycloidal drive, which is not modelled"
PINLESS = "the toothed ring of a pinless drive, which is not modelled"
