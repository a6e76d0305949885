"""The values of convergent series, by the kind of their terms. Every index runs from 0."""
