"""Values at a point: exact where they can be, and else in intervals that are sure to hold them."""
