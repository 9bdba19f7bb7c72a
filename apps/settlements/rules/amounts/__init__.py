"""The arithmetic of a day's trading amounts. `families` lists the kinds, and `settling` works them all out."""
