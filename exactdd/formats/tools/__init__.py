"""The own formats of cddlib, lrs, LattE, Normaliz, polymake, PORTA and Qhull."""
