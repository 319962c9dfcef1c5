"""The words: frozen objects, validated when made."""
