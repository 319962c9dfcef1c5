"""Mast heights in every output: of one link, and of a network's towers."""
