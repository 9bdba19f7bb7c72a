"""Expected unserved energy: the reliability assessment, the energy adequacy projection and the ten-year outlook."""
