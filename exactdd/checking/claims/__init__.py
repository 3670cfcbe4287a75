"""One file for each kind of claim: what to ask the rule."""
