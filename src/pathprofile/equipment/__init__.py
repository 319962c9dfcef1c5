"""Catalogues of antennas and radios."""
