"""`cyclofem history`: the stress of material points over a cycle."""
