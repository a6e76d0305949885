"""From the tokens of one formula to a claim, in the meaning of its system."""
